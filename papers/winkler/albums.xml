<albums>
  <album><title>Outer Edges</title><track/><track/><track/></album>
  <album><title>Nested</title><track/><track/></album>
  <album><title>Ancestors</title><side><track/><track/></side><side><track/></side></album>
  <album><title>Unclaimed</title><track/><track/><track/></album>
</albums>
