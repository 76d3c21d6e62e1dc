<garden>
  <bed name="gate"><light>sun</light><plant>Thyme</plant><plant>Basil</plant></bed>
  <bed name="wall"><light>shade</light><plant>Mint</plant></bed>
  <bed name="pond"><light>sun</light><plant>Thyme</plant><plant>Basil</plant></bed>
  <shed><plant>Sage</plant></shed>
</garden>
