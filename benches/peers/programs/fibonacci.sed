# Reads a row of N x's and prints the first N Fibonacci numbers after 1, in decimal.
# The hold space is "steps-left previous current".
s/$/ 0 1/
h

:step
g
/^ /d
# The state of an addition is "left+right=sum;carry", and the carry is "" or "i".
s/^x* \([0-9]*\) \([0-9]*\)$/\1+\2=;/

:column
s/^+/0+/
s/+=/+0=/
# Look up the two last digits as tallies, and add those to the carry.
s/$/:0,1i,2ii,3iii,4iiii,5iiiii,6iiiiii,7iiiiiii,8iiiiiiii,9iiiiiiiii,/
s/\([0-9]\)+\([^:]*\)\(:.*\1\(i*\),.*\)/+\2\4\3/
s/\([0-9]\)=\([^:]*\)\(:.*\1\(i*\),.*\)/=\2\4\3/
# Ten tallies carry; the rest are looked up as a digit.
s/;i\{10\}/;c/
s/=\([0-9]*\);\(c*\)\(i*\):.*\([0-9]\)\3,.*/=\4\1;\2/
y/c/i/
/^+=[0-9]*;$/!b column

s/^+=\([0-9]*\);$/\1/
p
G
s/^\([0-9]*\)\nx\(x*\) [0-9]* \([0-9]*\)$/\2 \3 \1/
h
b step
