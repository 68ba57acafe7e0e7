# Operations that a requirement calls although its title holds without them: globs of ids, then `operation` or
# `operation at BREAKAGE`, then the reason. The sweep lets only these pass.
eps.access.ping:
  ping at empty 200: No page says what a ping holds, so any 2xx is its answer.
  ping at 200 with {}: No page says what a ping holds, so any 2xx is its answer.
eps.contracts.intention-shortcut:
  createIntention: Where the shortcut's own answer shows the intention, the full one is sent only for a note.
