"""Ice in contact with a blade's edge, a hub cap or a pod's side.

[A22] Andryushin, Ryabushkin, Voronin and Shapkov, J. Mar. Sci. Eng. 10 (2022) 742.
[A13] Andryushin, Hänninen and Heideman, POAC 2013.
"""
