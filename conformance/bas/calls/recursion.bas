10 gcd=100
20 print gcd(1071,462) " " 200(2,3)
30 done
100 if arg(2)==0 return arg(1)
110 return gcd(arg(2),arg(1)-arg(2)*int(arg(1)/arg(2)))
200 if arg(1)==0 return arg(2)+1
210 if arg(2)==0 return 200(arg(1)-1,1)
220 return 200(arg(1)-1,200(arg(1),arg(2)-1))
--- output
21 9
