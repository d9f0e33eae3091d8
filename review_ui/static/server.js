// Talking to Tickscan. A refusal is thrown as an Error whose message is meant for the user.

const NO_ANSWER = "Tickscan does not answer. Check that it is still running, then try again.";

export async function ask(address, options = {}) {
  let response;
  try {
    response = await fetch(address, { ...options, headers: { Accept: "application/json", ...options.headers } });
  } catch {
    throw new Error(NO_ANSWER);
  }
  const isJson = response.headers.get("Content-Type")?.includes("json");
  const reply = isJson ? await response.json() : { error: await response.text() };
  if (response.ok) return reply;
  throw Object.assign(new Error(reply.error), { status: response.status });
}

export const post = (address, fields = {}) => ask(address, { method: "POST", body: new URLSearchParams(fields) });

/** Show a refusal in `box`. Signing in again happens in another tab, so that nothing typed here is lost. */
export function explain(box, error, { scroll = true } = {}) {
  box.textContent = error.message;
  if (error.status === 401) {
    box.append(" ", Object.assign(document.createElement("a"), { href: "/sign-in", target: "_blank", textContent: "Sign in" }));
  }
  box.hidden = false;
  if (scroll) box.scrollIntoView({ block: "nearest" });
}
