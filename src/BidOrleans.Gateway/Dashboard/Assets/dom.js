export const byId = (id) => document.getElementById(id);

// Strings among the children become text nodes, so nothing that a user wrote is ever parsed as markup.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Each cell carries its column's heading, which a narrow screen shows beside it.
export function fillTable(id, rows) {
  const headings = [...byId(id).closest("table").querySelectorAll("th")];
  const cell = (content, i) => {
    const made = element("td", {}, content);
    made.dataset.heading = headings[i].textContent;
    return made;
  };
  byId(id).replaceChildren(...rows.map((cells) => element("tr", {}, ...cells.map(cell))));
}
