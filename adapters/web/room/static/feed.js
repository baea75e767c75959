// The connection to the controller, and the latest of each topic that it has pushed.

const SILENCE_MS = 2500; // the controller speaks every second
const RETRY_MS = 1000;

let socket, watchdog, listener, onLost;
let wanted = "[]";
let clock = { now_s: 0, speed: 1, at: 0 };

export const topics = {};
export const link = { live: false, trouble: "Connecting to the controller.", lastLive: null, speed: 1 };

// Plant time, which stands still with the figures when they are not live.
export const now = () =>
  clock.now_s + (link.live ? ((performance.now() - clock.at) / 1000) * clock.speed : 0);

export function subscribe(names) {
  const text = JSON.stringify(names);
  if (text === wanted) return;
  wanted = text;
  for (const name of Object.keys(topics)) if (!names.includes(name)) delete topics[name];
  if (socket?.readyState === WebSocket.OPEN) socket.send(text);
}

export function start(changed, lost) {
  [listener, onLost] = [changed, lost];
  connect();
}

function connect() {
  const url = new URL("room/feed", location.href);
  url.protocol = url.protocol.replace("http", "ws");
  socket = new WebSocket(url);
  socket.onopen = () => socket.send(wanted);
  socket.onmessage = (message) => hear(JSON.parse(message.data));
  socket.onclose = lose;
  expectWord(2 * SILENCE_MS);
}

function expectWord(ms) {
  clearTimeout(watchdog);
  watchdog = setTimeout(lose, ms);
}

function hear({ status, topics: fresh }) {
  expectWord(SILENCE_MS);
  Object.assign(topics, fresh);
  Object.assign(link, { live: !status.trouble, trouble: status.trouble, speed: status.speed });
  if (link.live) {
    link.lastLive = new Date();
    clock = { ...status, at: performance.now() };
  }
  listener();
}

function lose() {
  clearTimeout(watchdog);
  socket.onopen = socket.onmessage = socket.onclose = null;
  socket.close();
  Object.assign(link, { live: false, trouble: "The controller does not answer. Trying again." });
  listener();
  setTimeout(async () => {
    await onLost();
    connect();
  }, RETRY_MS);
}
