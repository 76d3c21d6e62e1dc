<s n="1"><i>x</i><i>y</i></s>
