<register>
  <person id="p1" born="1815"><given>Ada</given><family>Lovelace</family></person>
  <person id="p2" born="1906"><given>Kurt</given><family>Gödel</family></person>
  <person id="p3" born="1906"><given>Grace</given><family>Hopper</family></person>
</register>
