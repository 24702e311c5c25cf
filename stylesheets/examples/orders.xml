<orders>
  <order customer="Ada Lovelase" total="10"/>
  <order customer="Kurt Gödel" total="25"/>
  <order customer="Ada Lovelace" total="30"/>
  <order customer="KURT GODEL" total="5"/>
  <order customer="Alan Turing" total="12"/>
  <order customer="Ada Lovelace" total="20"/>
</orders>
