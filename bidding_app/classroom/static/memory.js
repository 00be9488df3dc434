// Each tab of the one-player pages has a memory of its own, which outlasts a reload.

export function recall(key) {
  return JSON.parse(sessionStorage.getItem(key));
}

export function remember(key, value) {
  sessionStorage.setItem(key, JSON.stringify(value));
}
