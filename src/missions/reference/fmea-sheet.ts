/** A row without a time to detect is one that a watchdog, a driver or a margin takes care of. */
const standard = `\
id,failure mode,inject,detect within,recover within,expect
R-010,The active computer dies,obc-a.dead,10 s,15 s,obc.computer = b and obc.mode = nominal
R-020,The active computer hangs,obc-a.hang,,12 s,obc.resetCause = watchdog and obc.computer = a and obc.mode = nominal
R-030,The active computer latches up,obc-a-channel.latch-up,10 s,15 s,obc.computer = b and obc.mode = nominal
R-040,The spare computer’s switch sticks on,obc-b-channel.stuck-on,,10 s,obc-b.running = true and obc.computer = a and obc-a.boots = 1
R-050,The active computer’s clock jumps,obc-a.clock-jump by=1h,,10 s,obc.mode = nominal and adcs.gpsRejections = 0
R-060,The shared FRAM dies,obc-fram.dead,15 s,20 s,obc.framStatus = silent and obc.mode = nominal and obc-a.boots = 1
R-070,A bit of the stored mode flips,obc-fram.upset address=0,25 s,30 s,obc.mode = nominal and obc.memoryErrors = 1
R-080,The shared flash dies,obc-flash.dead,15 s,20 s,obc.flashStatus = silent and obc.taskErrors = 0 and obc-a.boots = 1
R-090,The board’s thermometer hangs,obc-sensor.hang,15 s,25 s,obc.sensorStatus = ok
R-100,The thermometer’s bus sticks,obc-i2c.stuck-sda until=power-cycle,15 s,25 s,obc.sensorStatus = ok
R-105,The umbilical is cut for a time,umbilical.cut until=20s,,30 s,obc.mode = nominal and obc-a.boots = 1
R-110,The main CAN bus breaks,can-a.open,10 s,15 s,obc.canBus = b and eps.canBus = b and adcs.canBus = b
R-120,The main CAN bus is held dominant,can-a.stuck-dominant,10 s,15 s,obc.canBus = b and eps.canBus = b and adcs.canBus = b
R-130,The ADCS is cut off the main bus,can-a.adcs-cut,10 s,15 s,adcs.canBus = b and adcs.boots = 1
R-140,The spare CAN bus is held dominant,can-b.stuck-dominant; payload.reset,,15 s,obc.canBus = a and payload.canBus = a and payload.boots = 2
R-150,The EPS hangs,eps.hang,,12 s,eps.resetCause = watchdog and obc-a.boots = 1 and obc.mode = nominal
R-160,The EPS resets,eps.reset,,10 s,eps.boots = 2 and adcs.boots = 1 and obc.mode = nominal
R-165,The EPS dies,eps.dead,,10 s,obc.mode = nominal and adcs.boots = 1 and comms.running = true
R-170,The EPS’s FRAM dies,eps-fram.dead; eps.reset,15 s,20 s,eps.selfTest = failed and eps.isDeployed = true and comms.boots = 1
R-180,A bit of the EPS’s state flips,eps-fram.upset address=3,25 s,30 s,eps.activeObc = a and eps.memoryErrors = 1
R-190,The battery drops to a third,battery.drained to=0.33,10 s,15 s,obc.mode = safe and eps.loadsShed = 1
R-195,The battery drops to a sixth,battery.drained to=0.16,10 s,15 s,obc.safeCause = power and adcs.running = false and comms.running = true
R-200,A string of the battery opens,battery.open-string,,10 s,eps.charge > 75 and eps.charge < 87 and eps.loadsShed = 0
R-202,The battery’s voltage reads 0,battery-voltage.stuck at=0,5 s,10 s,eps.loadsShed = 0 and obc.mode = nominal
R-204,The battery’s current reads far too high,battery-current.stuck at=5,,10 s,eps.loadsShed = 0 and obc.mode = nominal
R-206,A tracker’s meters read 0,tracker1-voltage.stuck at=0; tracker1-current.stuck at=0,,5 min,eps.batteryAmps > 0 and obc.mode = nominal
R-210,A sunward panel opens,panel-minus-y.open,,5 min,eps.batteryAmps > 0 and eps.solarWatts < 9
R-220,A tracker dies,tracker1.dead,,5 min,eps.batteryAmps > 0 and eps.solarWatts < 9
R-230,The battery’s thermistor breaks,battery-thermistor.open,15 s,20 s,eps.batteryHeater = off and load.eps < 1.5
R-240,The chip’s thermistor breaks,chip-thermistor.open,15 s,20 s,eps.chipHeater = off and load.payload < 1
R-250,The valves’ thermistor breaks,valve-thermistor.open,15 s,20 s,eps.valveHeater = off and load.payload < 1
R-260,The chip’s heater breaks in the cold,chip-heater.open; thermal.cold-soak to=1,15 s,10 min,chip.celsius > 2
R-270,The valves’ heater breaks in the cold,valve-heater.open; thermal.cold-soak to=1,15 s,10 min,valve.celsius > 2
R-280,The battery’s heater breaks in the cold,battery-heater.open; thermal.cold-soak to=1,15 s,20 s,eps.isHeaterOpen = true and obc.mode = nominal
R-285,The battery’s heater latches up in the cold,battery-heater-channel.latch-up; thermal.cold-soak to=1,15 s,3 min,eps.isHeaterTripped = false and battery.celsius > 2
R-290,An antenna’s switch reads stowed,antenna1.reads-stowed,15 s,90 s,eps.antennasOut = 1 and load.eps < 1.5 and comms.boots = 1
R-300,The ADCS hangs,adcs.hang,,15 s,adcs.resetCause = watchdog and adcs.control = sun
R-310,The ADCS latches up,adcs-channel.latch-up,15 s,30 s,adcs.boots = 2 and adcs.control = sun and obc.mode = nominal
R-320,The ADCS dies,adcs.dead,15 s,60 s,obc.mode = safe and load.adcs < 0.2
R-330,The ADCS’s FRAM dies,adcs-fram.dead,15 s,20 s,adcs.framStatus = silent and adcs.control = sun
R-340,The gyro hangs,gyro.hang,5 s,15 s,adcs.gyroStatus = ok and adcs.control = sun
R-350,The gyro freezes,gyro.stuck,15 s,25 s,adcs.gyroStatus = ok and adcs.control = sun
R-360,The gyro latches up,gyro.latch-up,5 s,15 s,adcs.gyroStatus = ok and adcs.control = sun
R-364,The gyro reads 2°/s too high,gyro.offset by=2,,10 min,adcs.rate < 1 and body.rate < 1 and obc.mode = nominal
R-366,The gyro drifts,gyro.drift rate=0.05,10 min,10 min,obc.mode = safe
R-370,The gyro dies,gyro.dead,5 s,45 s,obc.mode = safe and adcs.control = detumble and adcs.boots = 2
R-380,Magnetometer 1 hangs,magnetometer1.hang,5 s,15 s,adcs.magnetometer1Status = ok and adcs.magnetometer = first
R-390,Magnetometer 1 dies,magnetometer1.dead,5 s,20 s,adcs.magnetometer = second and adcs.control = sun
R-400,Magnetometer 1 drifts,magnetometer1.drift rate=100,3 min,3 min,adcs.magnetometer = second and obc.mode = nominal
R-410,Magnetometer 2 dies,magnetometer2.dead,5 s,20 s,adcs.magnetometer = first and adcs.control = sun
R-415,Both magnetometers die,magnetometer1.dead; magnetometer2.dead,5 s,60 s,obc.mode = safe and adcs.boots = 2
R-420,The sun sensors hang,sun-sensor.hang,10 s,15 s,adcs.sunSensorStatus = ok and obc.mode = nominal
R-425,The sun sensors read 20° off,sun-sensor.offset by=20 axis=z,10 min,10 min,obc.mode = safe
R-430,The sun sensors die,sun-sensor.dead,10 s,40 s,obc.mode = safe
R-440,The wheel hangs,wheel.hang,5 s,15 s,adcs.wheelStatus = ok and adcs.control = sun
R-445,The wheel seizes,wheel.seized,15 s,90 s,obc.mode = safe and adcs.control = detumble
R-450,The wheel dies,wheel.dead,5 s,30 s,obc.mode = safe and adcs.control = detumble
R-455,The wheel runs away,wheel.runaway,10 s,60 s,adcs.wheelStatus = ok and wheel.momentum < 2.5 and obc.mode = nominal
R-460,The torquers latch up,torquers.latch-up,5 s,15 s,adcs.unitsTripped = 0 and obc.mode = nominal
R-465,A torquer’s coil breaks,torquers.open,,20 min,body.sunError < 30 and adcs.control = sun
R-470,A torquer sticks on,torquers.stuck-on,10 s,20 s,adcs.fieldError < 2000 and obc.mode = nominal
R-480,A knock makes it tumble,body.tumble rate=10,,30 min,body.rate < 3 and obc.mode = nominal
R-490,The GPS hangs,gps.hang,45 s,60 s,adcs.gpsSilence < 15
R-495,The GPS’s line is cut,gps-uart.cut,45 s,60 s,adcs.gpsSilence > 30 and adcs.control = sun
R-500,The GPS tells a wrong time,gps.wrong-time by=1h,45 s,60 s,adcs.gpsRejections >= 3 and obc.mode = nominal
R-510,The GPS is 1024 weeks behind,gps.week-rollover,,30 s,adcs.gpsRejections = 0
R-520,COMMS hangs,comms.hang,,15 s,comms.resetCause = watchdog
R-530,COMMS latches up,comms-channel.latch-up,15 s,20 s,comms.boots = 2 and comms.running = true
R-540,The FRAM of COMMS dies,comms-fram.dead,15 s,20 s,comms.framStatus = silent and comms.boots = 1
R-542,The UHF transceiver hangs,uhf.hang,15 s,25 s,comms.uhfStatus = ok
R-544,The UHF transceiver latches up,uhf.latch-up,15 s,25 s,comms.uhfStatus = ok
R-545,The S-band transmitter dies,s-band.dead,,25 s,comms.uhfStatus = ok and obc.mode = nominal
R-546,A bit of the transmitter’s switch flips,comms-fram.upset address=0,25 s,30 s,comms.isTransmitterOn = true and comms.memoryErrors = 1
R-550,The payload hangs,payload.hang,,15 s,payload.resetCause = watchdog
R-560,The payload dies,payload.dead,15 s,60 s,obc.mode = nominal and load.payload = 0
R-570,The payload’s FRAM dies,payload-fram.dead,15 s,20 s,payload.framStatus = silent and payload.boots = 1
R-580,The payload’s flash dies,payload-flash.dead,15 s,20 s,payload.flashStatus = silent and payload.boots = 1
R-590,The pump hangs,pump.hang,15 s,30 s,payload.pumpStatus = ok
R-600,The valves latch up,valves.latch-up,15 s,30 s,payload.valvesStatus = ok
R-610,The camera hangs,camera.hang,15 s,30 s,payload.cameraStatus = ok
`;

export const fmea = { standard };
