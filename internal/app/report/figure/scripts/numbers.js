// Arithmetic that gives the same digits in every JavaScript engine, so that the page and `rnamf draw` agree.
// Engines differ in the last bits of sines and the like, and those bits are rounded away.
const steady = x => Math.round(x * 0x40000000) / 0x40000000;
const sine = angle => steady(Math.sin(angle));
const cosine = angle => steady(Math.cos(angle));
const arcSine = x => steady(Math.asin(x));
const angleOf = (x, y) => steady(Math.atan2(y, x));

const distance = (a, b) => Math.sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
const between = (a, b, share) => ({x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y)});
const clamp = (x, least, most) => Math.max(least, Math.min(most, x));
const largest = values => values.reduce((a, b) => Math.max(a, b), 0);

// roundStep returns the least of 1, 2 and 5 times a power of ten that covers a span.
function roundStep(span) {
  const power = Math.floor(steady(Math.log10(span)));
  return [1, 2, 5, 10].map(digit => Number(`${digit}e${power}`)).find(step => step >= span * 0.999);
}

const short = x => String(Number(x.toPrecision(3)));
const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
const eValue = e => e >= 10 ? "≥ 10" : e >= 0.001 ? String(Number(e.toPrecision(2))) : e.toExponential(0);
const bytes = text => Uint8Array.from(atob(text || ""), c => c.charCodeAt(0));
