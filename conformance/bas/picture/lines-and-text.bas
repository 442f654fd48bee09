10 draw 1 1
20 erase
30 draw .25 .5 0
40 draw 2 _1
50 draw .5 .5 0
60 display "<b> & " 1/4
70 draw .5 .75 1
--- output
--- leaves lines-and-text.svg
<svg xmlns="http://www.w3.org/2000/svg" …
<rect …
<g …
<line x1="250" y1="500" x2="1000" y2="1000"/>
<text stroke="none" xml:space="preserve" x="500" y="500">&lt;b&gt; &amp; .25</text>
<line x1="500" y1="500" x2="500" y2="250"/>
</g></svg>
