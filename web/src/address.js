// The part of the address after its #: names and values, as in codes=ckm:4,5&molecules=150.

/** @typedef {[string, string][]} Entries */

/** What cannot be decoded stays as it is. A + is a space, but not in 1e+5. @param {string} text */
function decoded(text) {
  const spaced = text.replace(/(?<!\d[eE])\+/g, " ");
  try {
    return decodeURIComponent(spaced);
  } catch {
    return spaced;
  }
}

/** @param {string} text */
const encoded = (text) =>
  encodeURIComponent(text.toWellFormed()).replaceAll("%3A", ":").replaceAll("%2C", ",");

/** A name alone is a switch that is on. @param {string} hash @returns {Entries} */
export function entriesOf(hash) {
  const pairs = hash.replace(/^#/, "").split("&").filter(Boolean);
  return pairs.map((pair) => {
    const [name = "", ...value] = pair.split("=");
    return [decoded(name).replaceAll("_", "-"), value.length ? decoded(value.join("=")) : "true"];
  });
}

/** @param {Entries} entries */
export const hashOf = (entries) => "#" + entries.map((pair) => pair.map(encoded).join("=")).join("&");
