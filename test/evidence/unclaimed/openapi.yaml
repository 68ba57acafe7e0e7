# Operations that a requirement calls although its title holds without them: globs of ids, then `operation` or
# `operation at BREAKAGE`, then the reason. The sweep lets only these pass.
openapi.coverage.operations: &withoutBody
  deletePayee at empty 200: &reason The file promises no body, so any 2xx accepts the request. openapi.response.status fails the 200.
  deletePayee at 200 with {}: *reason
  readHealth at empty 200: *reason
  readHealth at 200 with {}: *reason
openapi.valid.minimal: *withoutBody
