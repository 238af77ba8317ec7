// Posts the grids' edits to the server, and keeps each until a draw says that it was taken.
const FIRST_REMINDER = 4000; // milliseconds. It doubles, since a reminder restarts a slow draw.

// Shared with grid/edits.js. Either may be the first to run.
const post = (window.elspPost ??= { waiting: [] });

export default function ({ data, parentElement, setTriggerValue }) {
  post.send = (patience = FIRST_REMINDER) => {
    clearTimeout(post.reminder);
    if (!post.waiting.length) return;
    setTriggerValue("edits", post.waiting);
    post.reminder = setTimeout(() => post.send(2 * patience), patience);
  };
  post.waiting = post.waiting.filter((edit) => edit.number > data.taken);
  // What was sent to another page, or to a server that has stopped since, may not have arrived.
  const visit = String(data.visit);
  if (post.visit !== visit || post.place !== parentElement) post.send();
  Object.assign(post, { visit, place: parentElement });
}
