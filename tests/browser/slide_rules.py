"""The rules that a deck must follow, from the section "Slides" of docs/authoring.md."""

from pathlib import Path

MEASURE = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def faults(slides):
    """Return a sentence for each rule that the measured slides break."""
    found = []
    for number, slide in enumerate(slides, start=1):
        broken = {
            "has no title": not slide["title"],
            "shows nothing but its title": not slide["parts"],
            f"has {slide['words']} words": slide["words"] > 35,
            "is too full or too wide": slide["squeezed"] or slide["overflows"],
            f"has text or figure labels of {slide['smallest']:.1f} pixels": slide["smallest"] < 20,
        }
        name = f"Slide {number} ({slide['title']})"
        found += [f"{name} {fault}." for fault, is_broken in broken.items() if is_broken]
    for feature, least in ("notes", 0.7), ("steps", 0.2):
        proportion = sum(slide[feature] for slide in slides) / len(slides)
        if proportion < least:
            found.append(f"Only {proportion:.0%} of the slides have {feature}.")
    return found
