// Tables that sort and search. Only the rows on show are in the document, however many there are.
"use strict";

const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
const isNumeric = (style) => style === "money" || style.includes(".");

class Table {
  constructor(block, figure) {
    Object.assign(this, { block, figure, query: "", sort: block.sort, descending: true });
    this.page = this.limit = block.rows ?? 12;
    this.search = Object.assign(element("input"), { type: "search", placeholder: "Search" });
    this.search.setAttribute("aria-label", `Search: ${block.title}`);
    this.search.addEventListener("input", () => {
      this.query = this.search.value.trim().toLowerCase();
      this.limit = this.page;
      this.render();
    });
    figure.querySelector(".controls").append(this.search);
    if (block.print_all) {
      addEventListener("beforeprint", () => this.render(Infinity));
      addEventListener("afterprint", () => this.render());
    }
  }

  // `data` has an array for each column, and `indices` are the rows that the choices leave.
  show(data, indices) {
    Object.assign(this, { data, indices });
    this.search.hidden = !this.query && !this.block.packed && indices.length <= this.page;
    this.formats = this.block.columns.map(([key, , style]) =>
      isNumeric(style) ? formatter(style, indices.map((i) => data[key][i])) : null);
    this.order();
  }

  text(key, style, i) {
    const value = this.data[key][i];
    return style === "scenario" ? scenarios.get(value).name : String(value ?? "");
  }

  order() {
    this.sorted = [...this.indices];
    if (this.sort) {
      const values = this.data[this.sort], sign = this.descending ? -1 : 1;
      const style = this.block.columns.find(([key]) => key === this.sort)[2];
      const compare = isNumeric(style) ? (a, b) => a - b : collator.compare;
      this.sorted.sort((i, j) => values[i] === null || values[j] === null
        ? (values[i] === null) - (values[j] === null)
        : sign * compare(values[i], values[j]));
    }
    this.render();
  }

  matches() {
    if (!this.query) return this.sorted;
    const words = this.block.columns.filter(([, , style]) => !isNumeric(style));
    this.haystack ??= this.data[words[0][0]].map((_, i) =>
      words.map(([key, , style]) => this.text(key, style, i)).join("\n").toLowerCase());
    return this.sorted.filter((i) => this.haystack[i].includes(this.query));
  }

  heading([key, title, style], place) {
    const button = element("button", "", title);
    const cell = element("th", isNumeric(style) ? "number" : "", button);
    if (key === this.sort) cell.setAttribute("aria-sort", this.descending ? "descending" : "ascending");
    cell.addEventListener("click", () => {
      this.descending = key === this.sort ? !this.descending : isNumeric(style);
      this.sort = key;
      this.order();
      this.figure.querySelectorAll("th button")[place].focus({ preventScroll: true });
    });
    return cell;
  }

  row(i) {
    return element("tr", "", ...this.block.columns.map(([key, , style], place) => {
      const value = this.data[key][i];
      if (isNumeric(style)) return element("td", "number", this.formats[place](value));
      if (style === "scenario") return element("td", "word", scenarioLabel(value));
      const marked = style === "basis" && value !== "reported";
      return element("td", marked ? "basis marked" : style, this.text(key, style, i));
    }));
  }

  count(shown, found) {
    const figure = (value) => value.toLocaleString("en-US");
    const held = Object.values(this.data)[0].length, parts = [];
    if (!found) parts.push("Nothing matches.");
    if (shown < found) parts.push(`Showing ${figure(shown)} of ${figure(found)}.`);
    if (this.query) parts.push(`Searched for “${this.query}”.`);
    if (held < this.block.total) {
      const which = this.block.packed ? `${figure(held)} most affected` : `first ${figure(held)}`;
      parts.push(`This page holds the ${which} of ${figure(this.block.total)}; the warehouse has all.`);
    }
    const line = element("div", "count", parts.join(" "));
    if (shown < found) {
      line.append(element("button", "more", "Show more"));
      line.lastChild.addEventListener("click", () => {
        this.limit += 50;
        this.render();
      });
    }
    return line;
  }

  render(limit = this.limit) {
    const found = this.matches(), rows = found.slice(0, limit).map((i) => this.row(i));
    const headings = this.block.columns.map((each, place) => this.heading(each, place));
    const head = element("thead", "", element("tr", "", ...headings));
    const table = element("table", "", head, element("tbody", "", ...rows));
    this.figure.classList.toggle("long", rows.length > 20);
    this.figure.querySelector(".content")
      .replaceChildren(element("div", "scroll", table), this.count(rows.length, found.length));
  }
}
