/ Section 6.2 without grouping: each left key is compared with the whole right column.
partners:{[l;r] found:{[r;k] where r=k}[r] each l; (lengths found;"j"$raze found)}
