"""What the ``course`` command does with notebooks: hand them out, open them, build them."""
