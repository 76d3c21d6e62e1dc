<shed tools="3"><rack><saw>bow</saw><saw>fret</saw></rack><rack><axe/><!--lent--><saw>pull</saw></rack></shed>
