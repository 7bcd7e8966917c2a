Maximize
 profit: 5 tables + 2.5 chairs
Subject To
 wood: 3 tables + chairs <= 30
 hours: 2 tables + 2 chairs <= 40
Bounds
 chairs <= 18
End
