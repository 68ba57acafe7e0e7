import { escape } from "../../basics/markup.js";
import { document, type Reply } from "../../basics/reply.js";
import type { Psu } from "../../state/settings.js";

const STYLE = `
  * { box-sizing: border-box }
  body { margin: 0; min-height: 100vh; display: grid; place-items: center; background: #eef2f6; color: #17212b;
    font: 16px/1.5 system-ui, sans-serif }
  main { width: min(26rem, 100% - 2rem); margin: 1rem 0; padding: 2rem; background: #fff; border-radius: .75rem;
    border-top: .375rem solid #0b5cad; box-shadow: 0 .5rem 2rem #17212b1f }
  header { color: #0b5cad; font-weight: 700; letter-spacing: .02em }
  h1 { margin: .5rem 0 1.25rem; font-size: 1.3rem; line-height: 1.3; overflow-wrap: anywhere }
  label { display: block; margin-top: .875rem; font-size: .875rem; font-weight: 600 }
  input, button { width: 100%; padding: .625rem .75rem; border: 1px solid #8795a3; border-radius: .375rem; font: inherit }
  input { margin-top: .25rem; font-weight: 400 }
  .choices { display: flex; gap: .75rem; margin-top: 1.5rem }
  button { background: #fff; color: inherit; font-weight: 600; cursor: pointer }
  #approve { border-color: #0b5cad; background: #0b5cad; color: #fff }
  [role=alert] { padding: .625rem .75rem; border-radius: .375rem; background: #fdecea; color: #8a1c12 }
  footer { margin-top: 1.5rem; color: #55626f; font-size: .8125rem }`;

function page(status: number, heading: string, content = ""): Reply {
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Sandbox Bank</title>
<style>${STYLE}</style>
<main><header>Sandbox Bank</header><h1>${escape(heading)}</h1>${content}</main>
</html>`;
  return document("text/html; charset=utf-8", html, status);
}

export function notice(status: number, text: string): Reply {
  return page(status, text);
}

/** The form posts to the page's own address, so that `state` and the OAuth2 parameters come along. */
export function loginPage(summary: string, signers: readonly Psu[], problem?: string): Reply {
  const logins = signers.map(({ id, password, otp }) => `<br>${escape(`${id} / ${password} / ${otp}`)}`);
  const form = `${problem ? `<p role="alert">${escape(problem)}</p>` : ""}
<form method="post">
  <label>Customer ID <input id="psu-id" name="psuId" autocomplete="username" required autofocus></label>
  <label>Password <input id="password" name="password" type="password" autocomplete="off" required></label>
  <label>One-time password <input id="otp" name="otp" autocomplete="one-time-code" required></label>
  <div class="choices">
    <button id="approve" name="decision" value="approve">Approve</button>
    <button id="deny" name="decision" value="deny" formnovalidate>Deny</button>
  </div>
</form>
<footer>A test bank: no money moves. Sign in with:${logins.join("")}</footer>`;
  return page(problem ? 401 : 200, summary, form);
}
