<club>
  <member no="101"><fullName>Priya Ramen</fullName><address postcode="4051">88 Kiln Lane</address></member>
  <member no="102"><fullName>TOMAS LINDQUIST</fullName><address postcode="4000">2 Quay St</address></member>
  <member no="103"><fullName>Margaret Okafor</fullName><address postcode="4051">14 Alder Road</address></member>
</club>
