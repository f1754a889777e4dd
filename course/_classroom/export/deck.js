// Lay a deck out once its mathematics has a size. The result does not depend on the window.

const BOTTOM = 700;
const WRAPPERS = ".cell, .inner_cell, .text_cell_render, .input, .output_wrapper, .output, .output_area";
// What to try before a slide is cut: the most height for a picture, and the scale of all the rest.
const SQUEEZES = [[560, 1], [500, 1], [440, 1], [400, 1], [360, 1], [360, 0.92], [320, 0.92], [320, 0.85], [280, 0.85]];

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const isHeading = part => part.matches("h1, h2, h3");
const isOutput = part => part.matches(".output_subarea, figure");
const isFormula = part => part.children.length == 1 && !part.innerText.trim() && part.querySelector("mjx-container[display]");

// How much is lost by a cut between these parts: 0 for nothing, and 2 for what must not happen.
function harm(before, after) {
  if (isHeading(before) || after.matches("details") || isFormula(after)) return 2;
  const caption = isOutput(before) && after.matches("p");
  const result = isOutput(after) && (isOutput(before) || before.matches(".input_area"));
  return caption || result ? 1 : 0;
}

// Whether the first parts of a slide can be made to fit. They are left at the size that does it.
function fit(slide, parts, count) {
  const top = slide.getBoundingClientRect().top, shown = parts.slice(0, count);
  return SQUEEZES.some(([tall, zoom]) => {
    slide.style.setProperty("--tall", tall + "px");
    for (const part of shown) part.style.zoom = part.querySelector("img") ? 1 : zoom;
    return shown.every(part => part.getBoundingClientRect().bottom - top <= BOTTOM);
  });
}

function bestCut(slide, parts) {
  for (const allowed of [0, 1, 2])
    for (let cut = parts.length - 1; cut > 0; cut--)
      if (harm(parts[cut - 1], parts[cut]) <= allowed && fit(slide, parts, cut)) return cut;
  return 1;
}

function paginate(slide) {
  slide.style.display = "block";
  const parts = [...slide.children].filter(part => !part.matches("aside"));
  if (!fit(slide, parts, parts.length) && parts.length > 1) {
    const next = document.createElement("section");
    next.append(...parts.splice(bestCut(slide, parts)), slide.querySelector("aside").cloneNode(true));
    slide.after(next);
  }
  if (!fit(slide, parts, parts.length))  // one part, too tall for any slide
    parts[0].style.zoom *= (BOTTOM - 60) / parts[0].getBoundingClientRect().height;
  for (const part of parts)
    if (part.scrollWidth > part.clientWidth + 1) part.style.zoom *= part.clientWidth / part.scrollWidth;
  slide.style.display = "";
}

// A demo's picture goes beside its questions.
function placeDemo(figure) {
  const questions = figure.parentNode.querySelector(":scope > ol");
  if (!questions) return;
  figure.classList.add("beside");
  const heading = all(":scope > :is(h2, h3)", figure.parentNode).at(-1);
  heading ? heading.after(figure) : figure.parentNode.prepend(figure);
}

// Every slide says where in the lecture it is.
function addHeaders() {
  let place = [];
  for (const slide of all("section")) {
    const headings = all(":scope > :is(h1, h2, h3)", slide), header = document.createElement("header");
    const level = heading => +heading.tagName[1];
    const above = slide.firstElementChild == headings[0] ? level(headings[0]) : 4;
    header.innerHTML = '<a href="index.html">Lectures</a>';
    for (const heading of place.filter(heading => level(heading) < above).slice(-2))
      header.append(" › ", ...heading.cloneNode(true).childNodes);
    slide.append(header);
    for (const heading of headings) place = [...place.filter(old => level(old) < level(heading)), heading];
    place = place.filter(heading => !heading.textContent.startsWith("Demo"));  // a demo is one slide
  }
}

function layOut() {
  all(".prompt, mjx-assistive-mml").forEach(extra => extra.remove());
  all(WRAPPERS).forEach(box => box.replaceWith(...box.childNodes));
  all("figure").forEach(placeDemo);
  all("details").forEach(answer => answer.open = true);
  for (let slide = document.querySelector("section"); slide; slide = slide.nextElementSibling) paginate(slide);
  all("section > details").forEach(answer => answer.open = false);
  addHeaders();
}

window.MathJax = {
  tex: { inlineMath: [["$", "$"]] },
  svg: { fontCache: "local" },
  options: { enableMenu: false, enableAssistiveMml: false, ignoreHtmlClass: "mathjax_ignore" },
  startup: {
    pageReady: async () => {
      await MathJax.startup.defaultPageReady();
      await Promise.all([...document.images].map(image => image.decode()));
      layOut();
      Reveal.initialize({ width: 1280, height: 720, margin: 0, center: false, hash: true, slideNumber: true,
        transition: "none", scrollActivationWidth: null, plugins: [RevealNotes] });
    },
  },
};
