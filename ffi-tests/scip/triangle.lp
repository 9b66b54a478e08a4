\ The largest cut of a triangle.
Maximize
 cut: 2 a + 2 b + 2 c + [ -4 a * b - 4 a * c - 4 b * c ] / 2
Subject To
Binaries
 a b c
End
