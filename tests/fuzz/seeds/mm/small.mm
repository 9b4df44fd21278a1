jobs (incl. supersource/sink ):  5
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  1   N
  - doubly constrained        :  0   D
****************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        2          1           4
   3        2          1           5
   4        1          1           5
   5        1          0
****************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
----------------
  1      1     0       0    0
  2      1     2       3    6
         2     5       1    2
  3      1     3       2    5
         2     6       2    1
  4      1     2       1    1
  5      1     0       0    0
****************
RESOURCEAVAILABILITIES:
  R 1  N 1
    3   10
****************
