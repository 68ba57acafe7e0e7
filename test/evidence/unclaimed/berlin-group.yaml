# Operations that a requirement calls although its title holds without them: id, then `operation` or
# `operation at BREAKAGE`, then the reason. The sweep lets only these pass.
