repo:
  namespace: ebullio
  api: v2.0
