
"use strict";
const byId = (id) => document.getElementById(id);

// A picture that had to shrink can be shown at its own size, and scrolled.
function offerZoom(figure) {
  const picture = figure.querySelector(".picture");
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = "Enlarge";
  button.onclick = () => {
    button.textContent = picture.classList.toggle("enlarged") ? "Fit to page" : "Enlarge";
  };
  figure.querySelector("figcaption").append(button);
  const width = picture.querySelector("svg").width.baseVal.value;
  new ResizeObserver(() => {
    button.hidden = width <= picture.clientWidth * 1.1;
  }).observe(picture);
}

// Returns a function that shows a number or a range of tokens in a place, or
// with undefined, the tokens that were drawn.
function tokenDisplay(place) {
  const circle = place.querySelector("circle");
  const text = document.createElementNS(circle.namespaceURI, "text");
  text.setAttribute("class", "range");
  text.setAttribute("x", circle.getAttribute("cx"));
  text.setAttribute("y", circle.getAttribute("cy"));
  place.append(text);
  return (tokens) => {
    const stepping = tokens !== undefined;
    const marked = stepping && tokens !== "0";
    const unsure = marked && tokens.includes("–");
    place.classList.toggle("stepping", stepping);
    place.classList.toggle("unsure", unsure);
    place.classList.toggle("sure", marked && !unsure);
    text.textContent = marked ? tokens : "";
    text.setAttribute("font-size", Math.min(13, 46 / Math.max(1, text.textContent.length)));
  };
}

// Position 0 is the net as it was saved; the steps follow.
function startStepper(steps) {
  const position = byId("position");
  const figure = document.querySelector("#net figure");
  const places = [...figure.querySelectorAll(".place")].map((place) => [place.dataset.index, tokenDisplay(place)]);
  const legend = figure.querySelector("figcaption span");
  const atRest = { caption: byId("step-caption").textContent, legend: legend.textContent };
  let timer = 0;

  function show(at) {
    position.value = at;
    const step = steps[position.valueAsNumber - 1];
    for (const [index, display] of places) display(step?.tokens[index]);
    for (const transition of figure.querySelectorAll(".transition")) {
      transition.classList.toggle("sent", Number(transition.dataset.index) === step?.event);
    }
    byId("step-caption").textContent = step?.caption ?? atRest.caption;
    legend.textContent = step
      ? "A dashed place may hold any of a range of tokens; a solid one is known. Outlined bars listen to the last event."
      : atRest.legend;
    byId("back").disabled = at <= 0;
    byId("next").disabled = at >= steps.length;
    if (at >= steps.length) pause();
  }
  function pause() {
    clearInterval(timer);
    timer = 0;
    byId("play").textContent = "Play";
  }
  function move(to) {
    pause();
    show(to);
  }

  position.max = steps.length;
  position.oninput = () => move(position.valueAsNumber);
  byId("back").onclick = () => move(position.valueAsNumber - 1);
  byId("next").onclick = () => move(position.valueAsNumber + 1);
  byId("play").onclick = () => {
    if (timer) return pause();
    timer = setInterval(() => show(position.valueAsNumber + 1), Math.min(1000, 30000 / steps.length));
    byId("play").textContent = "Pause";
    show((position.valueAsNumber % steps.length) + 1);
  };
  byId("stepper").hidden = false;
  show(0);
}

document.querySelectorAll("figure").forEach(offerZoom);
if (byId("step-data")) startStepper(JSON.parse(byId("step-data").textContent));
