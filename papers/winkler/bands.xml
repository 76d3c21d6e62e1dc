<bands>
  <band>
    <name>The Joins</name>
    <story>Met on a key.</story>
    <released><title>Outer Edges</title><title>Nested</title></released>
  </band>
  <band>
    <name>Twig</name>
    <released><title>Ancestors</title><title>Leaves</title></released>
    <released><title>Ancestors</title></released>
  </band>
</bands>
