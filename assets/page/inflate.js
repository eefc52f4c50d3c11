// Undoes DEFLATE (RFC 1951). A browser's own way is asynchronous, and would leave the page blank when it has loaded.
"use strict";

function inflate(base64) {
  const [END_OF_BLOCK, LONGEST_MATCH] = [256, 258];
  const input = atob(base64);
  const output = [];
  let position = 0;

  function bits(count) {
    let number = 0;
    for (let nth = 0; nth < count; nth++, position++) number |= ((input.charCodeAt(position >> 3) >> (position & 7)) & 1) << nth;
    return number;
  }

  // Gives a reader of the Huffman code that has these lengths. A leading 1 tells codes of different lengths apart.
  function code(lengths) {
    const symbols = new Map();
    for (let length = 1, next = 2; length <= 15; length++, next *= 2) {
      lengths.forEach((own, symbol) => own === length && symbols.set(next++, symbol));
    }
    return () => {
      let read = 1;
      while (!symbols.has(read) && read < 1 << 16) read = 2 * read + bits(1);
      return symbols.get(read);
    };
  }

  function fixedCodes() {
    const runs = [[144, 8], [112, 9], [24, 7], [8, 8]];
    return [code(runs.flatMap(([count, length]) => Array(count).fill(length))), code(Array(30).fill(5))];
  }

  function writtenCodes() {
    const [literals, distances, given] = [bits(5) + 257, bits(5) + 1, bits(4) + 4];
    const [ofLengths, lengths] = [[], []];
    for (const symbol of [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15].slice(0, given)) ofLengths[symbol] = bits(3);
    for (const read = code(ofLengths); lengths.length < literals + distances; ) {
      const symbol = read();
      if (symbol < 16) lengths.push(symbol);
      else if (symbol === 16) lengths.push(...Array(3 + bits(2)).fill(lengths.at(-1)));
      else lengths.push(...Array(symbol === 17 ? 3 + bits(3) : 11 + bits(7)).fill(0));
    }
    return [code(lengths.slice(0, literals)), code(lengths.slice(literals))];
  }

  // Lengths and distances come in groups of symbols, each group with one more extra bit than the last.
  function extended(symbol, group) {
    const extra = Math.floor(symbol / group) - 1;
    return extra <= 0 ? symbol : ((group + (symbol % group)) << extra) + bits(extra);
  }

  function compressedBlock([literal, distance]) {
    for (let symbol = literal(); symbol !== END_OF_BLOCK; symbol = literal()) {
      if (symbol === undefined) throw new Error("the steps are damaged");
      if (symbol < END_OF_BLOCK) {
        output.push(symbol);
        continue;
      }
      const length = symbol === 285 ? LONGEST_MATCH : 3 + extended(symbol - 257, 4);
      const back = 1 + extended(distance(), 2);
      for (let nth = 0; nth < length; nth++) output.push(output[output.length - back]);
    }
  }

  function storedBlock() {
    position = Math.ceil(position / 8) * 8;
    const [length] = [bits(16), bits(16)];
    for (let nth = 0; nth < length; nth++) output.push(bits(8));
  }

  for (let isLast = false; !isLast; ) {
    isLast = bits(1) === 1;
    const kind = bits(2);
    if (kind === 0) storedBlock();
    else compressedBlock(kind === 1 ? fixedCodes() : writtenCodes());
  }
  return new TextDecoder().decode(Uint8Array.from(output));
}
