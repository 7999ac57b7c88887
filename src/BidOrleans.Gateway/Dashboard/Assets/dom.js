export const byId = (id) => document.getElementById(id);

// Strings among the children become text nodes, so nothing that a user wrote is ever parsed as markup.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const row = (...cells) => element("tr", {}, ...cells.map((content) => element("td", {}, content)));

export function age(time) {
  if (!time) return "warm-up";
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([least]) => seconds >= least) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${unit}`;
}

export const winRate = ({ wins, outcomes }) => Charts.percent(outcomes > 0 ? wins / outcomes : null);
