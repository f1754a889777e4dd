// Measure each slide of an open deck, with all of its steps shown. See docs/authoring.md.
() => Reveal.getSlides().map((slide, index) => {
  Reveal.slide(index);
  slide.querySelectorAll("details").forEach(answer => answer.open = true);
  const frame = slide.getBoundingClientRect();
  const parts = [...slide.querySelectorAll(":scope > :not(aside, header, .title)")];
  const inside = selector => parts.flatMap(part => [...part.querySelectorAll(selector)]);

  const prose = document.createElement("div");
  prose.append(...parts.map(part => part.cloneNode(true)));
  prose.querySelectorAll("mjx-container, pre, .output_subarea, figure").forEach(part => part.remove());
  prose.querySelectorAll("p, li, td, th").forEach(part => part.append(" "));

  const hasText = part => [...part.childNodes].some(node => node.nodeType == Node.TEXT_NODE && node.data.trim());
  const texts = [...parts, ...inside(":not(style, sub, sup, svg *)")].filter(hasText);
  const boxes = [...parts, ...inside("table, pre, img, mjx-container")].map(part => part.getBoundingClientRect());
  const enlargement = image => Math.min(image.width / image.naturalWidth, image.height / image.naturalHeight);
  return {
    title: slide.querySelector(".title")?.textContent ?? "",
    words: (prose.textContent.match(/\S*\p{L}\S*/gu) ?? []).length,
    parts: parts.length,
    notes: slide.querySelector("aside").textContent.trim().length > 0,
    steps: slide.querySelectorAll(".fragment").length > 0,
    squeezed: slide.classList.contains("squeezed"),
    zoom: Math.min(1, ...parts.map(part => +part.style.zoom || 1)),
    overflows: boxes.some(box => box.bottom > frame.top + 720 || box.right > frame.left + 1281),
    // Figures are drawn with 11-point labels at 100 pixels to the inch.
    smallest: Math.min(99, ...texts.map(part => parseFloat(getComputedStyle(part).fontSize)),
      ...inside("img").map(image => enlargement(image) * 11 * 100 / 72)),
  };
})
