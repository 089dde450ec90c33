// The API key: kept for this tab, or for this device if the user asks.

const NAME = "busbridge-key";
const dialog = document.getElementById("key-dialog");
const form = dialog.querySelector("form");
const forget = document.getElementById("forget-key");
let asking = null;

export const currentKey = () => sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME);

function keep(key, storage) {
  sessionStorage.removeItem(NAME);
  localStorage.removeItem(NAME);
  storage?.setItem(NAME, key);
  forget.hidden = !currentKey();
}

/** Resolves to whether a key was given. Requests that are refused together share one prompt. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    form.reset();
    document.getElementById("key-fault").hidden = !currentKey();
    keep(null);
    dialog.onclose = () => {
      asking = null;
      resolve(Boolean(currentKey()));
    };
    dialog.showModal();
  });
  return asking;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const { key, remember } = form.elements;
  keep(key.value.trim(), remember.checked ? localStorage : sessionStorage);
  dialog.close();
});

forget.hidden = !currentKey();
forget.addEventListener("click", () => {
  keep(null);
  location.reload();
});
