// What the page shows, and how it keeps up with the server. Games are played there, whether or not anyone watches.

import { drawBlock } from "./blocks.js";
import { ask, byId, element, redraw, Stopped, tell } from "./dom.js";
import { Form } from "./form.js";

const POLL_MS = { playing: 200, idle: 1000 };
const REST_FACTOR = 5; // during play, the engine is left alone this many times as long as a view took
const PICKERS = ["scenario", "unit", "part"];

const description = await ask("form");
const stored = JSON.parse(sessionStorage.getItem("bidgame"));
// What a reload keeps. A `round` of null follows the latest.
const chosen =
  stored?.session === description.session
    ? stored
    : { session: description.session, choices: description.opening, game: null, view: "result", round: null };
const remember = (changes) => sessionStorage.setItem("bidgame", JSON.stringify(Object.assign(chosen, changes)));
const form = new Form(description, chosen.choices, (choices) => remember({ choices }));

let games = [];
let [asked, heard] = [0, 0]; // the numbers of requests, since a late answer must not undo a newer one
let isStopped = false;
const drawn = { query: "", progress: "", isPending: false, restsUntil: 0 };

const current = () => games.find((game) => game.number === chosen.game) ?? games.at(-1);
const isMoving = (game) => game.state === "playing" || game.state === "stepping";

function choose(changes) {
  remember(changes);
  show();
}

/** Send a request that is answered with the games, and show them. */
async function update(path, sent) {
  const number = ++asked;
  try {
    const answer = await ask(path, sent);
    if (answer.session !== description.session) location.reload();
    if (number > heard || answer.added) [games, heard] = [answer.games, answer.added ? asked : number];
    isStopped = false;
    return answer;
  } catch (error) {
    isStopped = error instanceof Stopped;
    throw error;
  } finally {
    show();
  }
}

// If the game is gone or the app has stopped, the page shows that by itself.
const act = (action) => update(`games/${current().number}/${action}`, {}).catch(() => {});

async function start(choices, action) {
  tell(byId("refusal"), "");
  byId("start").ariaBusy = "true";
  try {
    const { added } = await update("games", choices);
    choose({ game: added, round: null });
    byId("bench").scrollIntoView();
    await act(action);
  } catch (error) {
    tell(byId("refusal"), error.message);
    byId("refusal").scrollIntoView({ block: "nearest" });
  }
  byId("start").ariaBusy = "false";
}

function show() {
  const game = current();
  byId("stopped").hidden = !isStopped;
  for (const button of byId("start").querySelectorAll("button")) button.disabled = isStopped;
  byId("empty").hidden = Boolean(game);
  byId("game").hidden = !game;
  const tabs = games.map(({ number, title, state }) => ({ number, title, state, isCurrent: number === game.number }));
  redraw(byId("games"), tabs.length > 1 ? tabs : [], drawTab);
  if (!game) return;
  showStatus(game);
  showPickers(game);
  showView(game);
}

function drawTab({ number, title, state, isCurrent }) {
  const attributes = { "aria-current": isCurrent && "true", title, click: () => choose({ game: number }) };
  const remark = state !== "finished" && element("small", {}, state);
  return element("button", attributes, element("span", {}, `${number}. ${title}`), remark);
}

function showStatus(game) {
  document.title = `bidgame: ${game.title}`;
  tell(byId("title"), `Game ${game.number}: ${game.title}`);
  tell(byId("status"), isStopped ? `Last seen after round ${game.rounds}` : game.words);
  tell(byId("error"), game.error);
  byId("edited").hidden = !game.edited;
  redraw(byId("notices"), game.notices, (notice) => element("p", { class: "notice" }, notice));
  const enabledIn = { play: ["paused", "stepping"], step: ["paused", "stepping"], pause: ["playing"] };
  enabledIn.end = ["paused", "playing", "stepping"];
  for (const [id, states] of Object.entries(enabledIn)) {
    byId(id).disabled = isStopped || !states.includes(game.state);
    byId(id).hidden = !enabledIn.end.includes(game.state);
  }
  byId("remove").disabled = isStopped;
}

function showPickers(game) {
  for (const tab of byId("views").children) tab.ariaCurrent = tab.value === chosen.view ? "true" : null;
  byId("pickers").hidden = !["round", "unit"].includes(chosen.view) || !game.rounds;
  for (const input of [byId("round"), byId("slider")]) {
    input.max = game.rounds;
    if (input !== document.activeElement) input.value = Math.min(chosen.round ?? Infinity, game.rounds);
  }
  byId("latest").disabled = chosen.round === null;
}

async function showView(game) {
  const wanted = Object.entries({ ...chosen, game: game.number, choices: null, session: null });
  const query = String(new URLSearchParams(wanted.filter(([, value]) => value !== null)));
  const watched = chosen.view === "compare" ? games.map(({ number, state }) => [number, state]) : [game.rounds, game.state];
  const progress = JSON.stringify(watched);
  const isResting = drawn.isPending || (games.some(isMoving) && performance.now() < drawn.restsUntil);
  if (isStopped || (query === drawn.query && (progress === drawn.progress || isResting))) return;
  // The round and unit that were picked meanwhile are asked for when this answer has come.
  if (drawn.isPending && new URLSearchParams(drawn.query).get("view") === chosen.view) return;

  const began = performance.now();
  if (query !== drawn.query) byId("view").ariaBusy = "true";
  Object.assign(drawn, { query, progress, isPending: true });
  const view = await ask(`view?${query}`).catch((error) =>
    error instanceof Stopped ? null : { blocks: [{ type: "error", text: error.message }], pickers: {} },
  );
  if (query !== drawn.query) return;
  Object.assign(drawn, { isPending: false, restsUntil: began + (1 + REST_FACTOR) * (performance.now() - began) });
  byId("view").ariaBusy = "false";
  if (!view) return void (drawn.query = "");
  redraw(byId("view"), view.blocks, (block) => drawBlock(block, openRound));
  for (const name of PICKERS) {
    const picker = view.pickers[name];
    byId(name).parentElement.hidden = !picker;
    redraw(byId(name), picker?.choices ?? [], (value) => element("option", { value }, value));
    if (picker) byId(name).value = picker.choices.includes(chosen[name]) ? chosen[name] : picker.value;
  }
  show();
}

function openRound(round) {
  choose({ round, view: chosen.view === "unit" ? "unit" : "round" });
  byId("views").scrollIntoView({ block: "nearest" });
}

async function poll() {
  await update("games").catch(() => {});
  const rested = performance.now() + POLL_MS.idle;
  do await new Promise((wake) => setTimeout(wake, POLL_MS.playing));
  while (performance.now() < rested && (isStopped || !games.some(isMoving)));
  poll();
}

byId("choices").addEventListener("submit", (event) => {
  event.preventDefault();
  if (byId("start").ariaBusy !== "true") start(form.choices, event.submitter.value);
});
for (const action of ["play", "step", "pause", "end", "remove"]) byId(action).addEventListener("click", () => act(action));
byId("again").addEventListener("click", () => start(current().choices, "play"));
byId("reuse").addEventListener("click", () => {
  form.show(current().choices);
  remember({ choices: form.choices });
  byId("choices").scrollIntoView({ block: "nearest" });
});
for (const tab of byId("views").children) tab.addEventListener("click", () => choose({ view: tab.value }));
for (const input of [byId("round"), byId("slider")]) {
  input.addEventListener("input", () => input.value >= 1 && choose({ round: Math.round(input.value) }));
}
byId("latest").addEventListener("click", () => choose({ round: null }));
for (const name of PICKERS) byId(name).addEventListener("input", () => choose({ [name]: byId(name).value }));
poll();
