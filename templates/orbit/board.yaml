# The OBC's ports, for `flatsat fly . obc --board board.yaml`.
version: 1
state: flight-state
serial:
  umbilical: tcp://127.0.0.1:5000 # or serial:///dev/ttyUSB0?baud=115200
  can-a: none # or an SLCAN adapter: serial:///dev/ttyACM0
  can-b: none
i2c:
  obc-i2c: none # or /dev/i2c-1
switches:
  imu-switch: none # or { chip: 0, line: 17 }
