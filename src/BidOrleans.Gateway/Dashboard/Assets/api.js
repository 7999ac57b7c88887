// The gateway's API, with the key that the user gave this tab.

export class Refused extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export const hasKey = () => sessionStorage.getItem("key") !== null;

// A header cannot carry other characters, and no key has them.
export const useKey = (key) => sessionStorage.setItem("key", key.trim().replace(/[^!-~]/g, "?"));

export async function ask(path, body) {
  const response = await fetch(`v1/campaigns${path}`, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...(hasKey() && { Authorization: `Bearer ${sessionStorage.getItem("key")}` }) },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Refused(0, "The gateway cannot be reached.");
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Refused(response.status, answer.detail ?? `The gateway answered ${response.status}.`);
  return answer;
}
