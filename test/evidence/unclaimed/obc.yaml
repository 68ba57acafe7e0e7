# Operations that a requirement calls although its title holds without them: globs of ids, then `operation` or
# `operation at BREAKAGE`, then the reason. The sweep lets only these pass.

obc.*-consent, obc.*-payment, obc.money, obc.redemption, obc.status:
  listBanks: The list is read only for the profiles that the target leaves out. What needs a profile is then blocked.
