// Calling the server, and listening to it.

const SILENCE_MS = 25_000; // The server sends something at least every ten seconds.
const RETRY_MS = 1000;

/** Send a request, and return the response or throw the server's refusal. A body is a file or goes as JSON. */
export async function request(path, { body, token, method = body ? "POST" : "GET" } = {}) {
  const headers = {};
  if (token) {
    headers.Authorization = `Bearer ${token}`;
  }
  if (body && !(body instanceof Blob)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }

  let response;
  try {
    response = await fetch(`api/${path}`, { method, headers, body });
  } catch {
    throw new Error("the server does not answer; check your connection, and try again");
  }
  if (response.ok) return response;

  const refusal = await response.json().catch(() => ({}));
  const error = new Error(refusal.error ?? `the server failed (${response.status})`);
  error.status = response.status;
  error.choices = refusal.choices;
  throw error;
}

/** Send a request, and return its JSON. */
export async function call(path, body, token) {
  const response = await request(path, { body, token });
  return response.json();
}

/**
 * Follow a room. `onView` gets all that this page shows, each time it changes. A lost connection is made again,
 * until the server says through `onGone` that this page has no place in the room.
 */
export function watch(code, hello, onView, onGone) {
  const address = new URL(`api/rooms/${encodeURIComponent(code)}/watch`, location);
  address.protocol = address.protocol.replace("http", "ws");
  const offline = document.getElementById("offline");
  let socket;
  let timer;

  function connect() {
    hangUp();
    socket = new WebSocket(address);
    socket.onopen = () => socket.send(JSON.stringify(hello));
    socket.onmessage = (event) => receive(JSON.parse(event.data));
    socket.onclose = lost;
    timer = setTimeout(lost, SILENCE_MS);
  }

  function receive({ view, gone }) {
    offline.hidden = true;
    if (gone) {
      hangUp();
      document.removeEventListener("visibilitychange", wake);
      onGone(gone);
      return;
    }
    clearTimeout(timer);
    timer = setTimeout(lost, SILENCE_MS);
    if (view) onView({ ...view, receivedAt: performance.now() });
  }

  function lost() {
    hangUp();
    offline.hidden = false;
    timer = setTimeout(connect, RETRY_MS * (0.5 + Math.random())); // A lecture should not come back all at once.
  }

  function hangUp() {
    clearTimeout(timer);
    if (socket) {
      socket.onclose = null;
      socket.close();
    }
  }

  // A phone that has slept may hold a dead connection without knowing it.
  function wake() {
    if (!document.hidden) connect();
  }

  document.addEventListener("visibilitychange", wake);
  connect();
}

/** The whole seconds that are left now, of those that a view gave. Null where there is no limit. */
export function secondsNow(view, seconds) {
  if (seconds === null) return null;
  const passed = view.paused ? 0 : (performance.now() - view.receivedAt) / 1000;
  return Math.max(0, Math.ceil(seconds - passed));
}
