// Shows the frames that semtui worked out. Their format is in src/page/reel.rs. Text only ever goes into text nodes.

const NARROW_BELOW = 620; // pixels
const LARGEST_FONT = 17;
const [WIDE, NARROW] = [0, 1];

function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

class Stepper {
  constructor(figure) {
    this.figure = figure;
    this.part = (selector) => figure.querySelector(selector);
    const { type, textContent } = this.part("script");
    this.reel = JSON.parse(type === "application/json" ? textContent : inflate(textContent));
    this.first = this.reel.numbers[0];
    this.last = this.reel.numbers.at(-1);
    const buttons = {
      ".first": () => this.first,
      ".back": () => this.neighbour(-1),
      ".forward": () => this.neighbour(1),
      ".last": () => this.last,
    };
    for (const [button, target] of Object.entries(buttons)) this.part(button).onclick = () => this.go(target());
    this.part("input").oninput = (event) => this.go(Number(event.target.value));
    this.part(".controls").hidden = false;
    this.show(Number(figure.dataset.opening));
  }

  get step() {
    return this.reel.numbers[this.position];
  }

  neighbour(by) {
    return this.reel.numbers[this.position + by] ?? this.step;
  }

  get link() {
    return `#${this.figure.dataset.prefix}step-${this.step}`;
  }

  // A page that goes from call to call lacks the steps in between, so it shows the stop before them.
  show(step) {
    this.position = Math.max(this.reel.numbers.findLastIndex((number) => number <= step), 0);
    this.draw();
  }

  go(step) {
    this.show(step);
    choose(this.figure.closest(".slide"));
    remember(this.link);
  }

  draw() {
    const width = this.figure.clientWidth;
    const layout = width < NARROW_BELOW ? NARROW : WIDE;
    const [heading, ...boards] = this.reel.steps[this.position][layout];
    const boardsAcross = layout === NARROW ? 1 : boards.length;
    const [, , columns] = this.reel.places[boards[0][0]];
    const all = this.part(".boards");
    all.style.fontSize = `${Math.min(LARGEST_FONT, (width - 1) / (columns * boardsAcross) / columnWidth)}px`;
    all.replaceChildren(...boards.map((board) => this.board(board)));
    this.part(".heading").replaceChildren(...this.line(heading));

    const [step, last] = [this.step, this.last].map((number) => number.toLocaleString("en"));
    this.part(".link").textContent = `step ${step} of ${last}${this.figure.dataset.more === "true" ? "+" : ""}`;
    this.part(".link").href = this.link;
    this.part("input").value = this.step;
    for (const [button, end] of [[".first", this.first], [".back", this.first], [".forward", this.last], [".last", this.last]]) {
      this.part(button).setAttribute("aria-disabled", this.step === end);
    }
  }

  board([place, label, ...panes]) {
    const board = this.placed(element("div", "board", ...panes.map((pane) => this.pane(pane))), place);
    return element("div", "", element("div", "label", ...this.line(label)), board);
  }

  pane(number) {
    const [place, heading, ...lines] = this.reel.panes[number];
    const text = element("pre", "", ...lines.flatMap((line) => [...this.line(line), "\n"]));
    return this.placed(element("section", "pane", element("h4", "", ...this.line(heading)), text), place);
  }

  placed(box, place) {
    ["--x", "--y", "--width", "--height"].forEach((name, nth) => box.style.setProperty(name, this.reel.places[place][nth]));
    return box;
  }

  line(number) {
    return this.reel.lines[number].map((piece) => {
      const [text, look] = this.reel.pieces[piece];
      return element("span", this.reel.looks[look], ...this.cells(text));
    });
  }

  // Runs of ASCII, and a box of its own for each other symbol, with any accents on it.
  cells(text) {
    return (text.match(/[ -~]+(?!\p{M})|.\p{M}*/gsu) ?? []).map((part) => {
      if (/^[ -~]+$/.test(part)) return part;
      const cell = element("i", "", part);
      const columns = this.reel.widths[[...part][0]];
      if (columns !== undefined) cell.style.setProperty("--columns", columns);
      return cell;
    });
  }
}

// As a part of the font's size.
function measureColumn() {
  const probe = element("div", "boards", element("span", "", "0".repeat(100)));
  probe.style.cssText = "position: absolute; visibility: hidden; font-size: 100px; white-space: pre";
  document.body.append(probe);
  const width = probe.firstChild.getBoundingClientRect().width / 100 / 100;
  probe.remove();
  return width;
}

const columnWidth = measureColumn();
const steppers = [...document.querySelectorAll(".stepper")].map((figure) => new Stepper(figure));
const slides = [...document.querySelectorAll(".slide")];
let current = null;

function choose(slide) {
  current?.classList.remove("current");
  current = slide;
  current?.classList.add("current");
}

function remember(link) {
  // Some browsers refuse more than a few changes of address a second.
  try {
    history.replaceState(null, "", link);
  } catch {}
}

// The slide that the keys go to: the last one used, until the reader scrolls away from it.
function slideInSight() {
  const seen = (slide) => {
    const { top, bottom } = slide.getBoundingClientRect();
    return (Math.min(bottom, innerHeight) - Math.max(top, 0)) / Math.min(bottom - top, innerHeight);
  };
  if (current && seen(current) > 0.4) return current;
  return slides.reduce((best, slide) => (seen(slide) > seen(best) ? slide : best), slides[0]);
}

function stepperOn(slide) {
  return slide ? steppers.find((stepper) => slide.contains(stepper.figure)) : steppers[0];
}

function move(by) {
  const slide = slideInSight();
  const stepper = stepperOn(slide);
  if (stepper && stepper.step !== (by > 0 ? stepper.last : stepper.first)) return stepper.go(stepper.neighbour(by));
  // A slide that is taller than the window is read to its foot first.
  const below = slide?.lastElementChild.getBoundingClientRect().bottom - innerHeight;
  if (by > 0 && below > 1) {
    choose(slide);
    return scrollBy(0, Math.min(below, innerHeight * 0.8));
  }
  const next = slides[slides.indexOf(slide) + by];
  if (!slide || !next) return;
  choose(next);
  next.scrollIntoView();
  remember(stepperOn(next)?.link ?? `#${next.id}`);
}

function followLink() {
  const [, slideName, step] = /^#(?:(slide-[\d.]+)-?)?(?:step-(\d+))?$/.exec(location.hash) ?? [];
  const slide = slides.find((own) => own.id === slideName);
  if (step) stepperOn(slide)?.show(Number(step));
  if (!slide) return;
  choose(slide);
  slide.scrollIntoView();
}

addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const by = { ArrowRight: 1, PageDown: 1, l: 1, ArrowLeft: -1, PageUp: -1, h: -1 }[event.key];
  // In a lecture, Home and End scroll the page unless a stepper has the focus.
  const stepper = slides.length ? steppers.find((own) => own.figure.contains(event.target)) : steppers[0];
  const end = { Home: stepper?.first, End: stepper?.last }[event.key];
  if (by) move(by);
  else if (end !== undefined) stepper.go(end);
  else return;
  event.preventDefault();
});
addEventListener("hashchange", followLink);
addEventListener("resize", () => steppers.forEach((stepper) => stepper.draw()));
// The frames may have brought a scroll bar, which takes some of the width.
steppers.forEach((stepper) => stepper.draw());
followLink();
