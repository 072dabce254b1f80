// The widths of texts, from a table and not from a browser, so that a figure is laid out alike everywhere.
// These are Helvetica's from the space to the tilde, in thousandths of the size. Arial and the italics of both have the same.
const LETTER_WIDTHS = [
  278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556, 556, 556, 556,
  556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
  667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556,
  556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];
const BOLD_WIDER = 1.12;

// letterWidth errs on the wide side beyond the table, where a reader's fonts are not known.
function letterWidth(letter) {
  const code = letter.codePointAt(0);
  if ("–′≥−".includes(letter)) return 600;
  return LETTER_WIDTHS[code - 32] ?? (code < 0x530 ? 850 : 1300);
}

function textWidth(text, size) {
  let width = 0;
  for (const letter of text) width += letterWidth(letter);
  return width * size / 1000;
}

// breakWord parts one that is wider than a line.
function breakWord(word, size, width) {
  const pieces = [""];
  for (const letter of word) {
    if (pieces.at(-1) && textWidth(pieces.at(-1) + letter, size) > width) pieces.push("");
    pieces.push(pieces.pop() + letter);
  }
  return pieces;
}

// wrap breaks a text into lines of some width.
function wrap(text, size, width) {
  const lines = [];
  for (const word of text.split(" ").flatMap(whole => breakWord(whole, size, width))) {
    const fits = lines.length && textWidth(`${lines.at(-1)} ${word}`, size) <= width;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines;
}
