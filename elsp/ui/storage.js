// Keeps the visitor's work in their own browser. Each tab has a copy of its own, so that two tabs
// do not trade places on a reload. The lasting copy is for the next visit, and a tab writes over
// it only if it has seen what is there.
const WORK = "elsp-work";
const TAB = "elsp-tab"; // { token, seen, offered }
const OUTDATED = "elsp-outdated"; // "1" if a later change did not fit; "0" reserves the room

function attempt(action) {
  try {
    return action() ?? null;
  } catch {
    return null; // storage is switched off, or full
  }
}

const own = { store: () => sessionStorage };
const lasting = { store: () => localStorage };
const get = ({ store }, key) => attempt(() => store().getItem(key)) ?? "";
const put = ({ store }, key, text) => attempt(() => (store().setItem(key, text), true)) ?? false;
const drop = ({ store }, key) => attempt(() => store().removeItem(key));

// The text is compressed, and so ends in a checksum of the work.
const mark = (text) => `${text.length}:${text.slice(-24)}`;

// In the window too, for when the tab's storage is off or full.
const tab = () => (window.elspTab ??= attempt(() => JSON.parse(get(own, TAB))) ?? {});
const note = (facts) => put(own, TAB, JSON.stringify(Object.assign(tab(), facts)));

function read() {
  const mine = get(own, WORK);
  const text = mine || get(lasting, WORK);
  const token = tab().token ?? "";
  if (!mine || !tab().seen) note({ seen: mark(text) });
  if (!get(lasting, OUTDATED)) put(lasting, OUTDATED, "0");
  return { text, token, outdated: !mine && get(lasting, OUTDATED) === "1" };
}

function isBehind(text) {
  const there = get(lasting, WORK);
  return Boolean(there) && there !== text && mark(there) !== tab().seen;
}

function write({ text, tooLarge }) {
  if (text === null && !tooLarge) return isBehind(text) ? "behind" : "kept";
  if (tooLarge || !put(own, WORK, text)) drop(own, WORK);
  if (isBehind(text)) return "behind";
  if (text === get(lasting, WORK)) {
    if (tab().outdatedIt) put(lasting, OUTDATED, "0");
  } else if (tooLarge || !put(lasting, WORK, text)) {
    put(lasting, OUTDATED, "1");
    note({ outdatedIt: true });
    return "full";
  } else {
    put(lasting, OUTDATED, "0");
  }
  note({ seen: mark(text), outdatedIt: false });
  return "kept";
}

export default function ({ data, setStateValue }) {
  if (data.read) return setStateValue("found", read());
  note({ token: data.token });
  if (data.fetch) {
    // The user has chosen between two tabs' work. Either way the server gets the other one first.
    const text = get(lasting, WORK);
    note({ offered: mark(text) });
    return setStateValue("other", { text, request: data.fetch });
  }
  if (tab().offered) note({ seen: tab().offered, offered: "" });
  let told = data.status;
  const tell = (status) => status !== told && setStateValue("status", (told = status));
  tell(write(data));
  // One listener for the tab, which follows the latest draw.
  window.onstorage = ({ key }) => {
    if (key === WORK && told !== "full") tell(isBehind(data.text) ? "behind" : "kept");
  };
}
