const monitors = `\
id,parameter,valid when,interval,repetitions,nominal,event,action
100,obc.isAdcsOverdue,,1 s,1,false,adcsOverdue,restartNode node=adcs
101,obc.isCommsOverdue,,1 s,1,false,commsOverdue,restartNode node=comms
102,obc.obcAmps,,1 s,1,< 0.1,obcOvercurrent,restartNode node=obc
103,obc.adcsAmps,,1 s,1,< 0.55,adcsOvercurrent,restartNode node=adcs
104,obc.commsAmps,,1 s,1,< 0.1,commsOvercurrent,restartNode node=comms
105,obc.isNodeLost,isSafe = false,1 s,2,false,nodeLost,enterSafeMode cause=node
106,obc.isWheelLost,isSafe = false,1 s,2,false,wheelLost,enterSafeMode cause=wheel
107,obc.isBatteryLow,isSafe = false,5 s,5,false,powerShort,enterSafeMode cause=battery
108,obc.epsMisses,,10 s,1,< 2,epsSilent,
200,eps.isObcTripped,,1 s,1,false,obcTripped,powerCycle device=obc
201,eps.isAdcsTripped,,1 s,1,false,adcsTripped,powerCycle device=adcs
202,eps.isCommsTripped,,1 s,1,false,commsTripped,powerCycle device=comms
203,eps.sensorHealth,,5 s,2,ok,sensorFailed,
204,eps.isThermometerSilent,,2 s,1,false,thermometerSilent,restartThermometer
300,adcs.isImuFailing,,1 s,1,false,imuFailed,swapSensor sensor=imu
301,adcs.isMagnetometerFailing,,1 s,1,false,magnetometerFailed,swapSensor sensor=magnetometer
302,adcs.isThermometerFailing,,1 s,1,false,thermometerFailed,swapSensor sensor=thermometer
303,adcs.isGpsFailing,,5 s,1,false,gpsFailed,swapSensor sensor=gps
304,adcs.isSunSensorFailing,,1 s,1,false,sunSensorFailed,swapSensor sensor=sun-sensor
305,adcs.isWheelFailing,,1 s,1,false,wheelFailed,restartWheel
400,comms.isRadioSilent,,5 s,2,false,radioSilent,restartRadio
401,comms.groundSilence,,1 min,1,< 86400,groundSilent,eps.powerCycle device=comms
402,comms.isRadioSilent,,5 s,20,false,radioLost,eps.powerCycle device=comms
`;

/** A row without a time to detect is one that a guard, a watchdog or a vote takes care of. */
const failures = `\
id,failure mode,inject,detect within,recover within,expect
T-010,A task of the OBC overruns,obc.task-long task=schedule,,1 min,obc.shutdownCause = overrun and obc.mode = safe and adcs.goal = detumble
T-020,The OBC hangs,obc.hang,,1 min,obc.resetSource = watchdog and obc.mode = nominal and comms.boots = 1
T-030,The OBC draws too much,obc.overcurrent,15 s,1 min,obc.boots = 2 and eps.obcAmps < 0.1
T-040,The OBC’s rail latches up,obc-rail.latch-up,30 s,1 min,obc.boots = 2 and obc.mode = nominal
T-050,The OBC’s clock jumps,obc.clock-jump by=1h,,1 min,obc.boots = 1 and adcs.usedMagnetometer = 1
T-060,The card dies,card.dead,,1 min,obc.boots = 1 and obc.mode = nominal
T-110,The line to the ADCS is cut for a minute,adcs-uart.cut until=1min,50 s,2 min,adcs.boots = 2 and obc.mode = nominal
T-120,The line to COMMS is cut,comms-uart.cut,50 s,5 min,obc.safeCause = node and obc.powerCycles = 4 and comms.running = true
T-130,The line to the EPS is noisy,eps-uart.noise rate=0.001,,1 min,obc.mode = nominal and obc.powerCycles = 0
T-210,A task of the EPS overruns,eps.task-long task=pwm-update,,1 min,eps.shutdownCause = overrun and obc.boots = 1
T-220,A task of the EPS ends too soon,eps.task-short task=voltages,,1 min,eps.shutdownCause = underrun and obc.boots = 1
T-230,The EPS’s tick slips,eps.tick-slip,,1 min,eps.shutdownCause = out-of-sequence and obc.boots = 1
T-240,The EPS dies,eps.dead,2 min,4 min,obc.safeCause = node and comms.running = true
T-250,The battery runs low,battery.drained to=0.14,1 min,2 min,obc.safeCause = battery and adcs.goal = detumble
T-260,The TC74 hangs,ambient.hang,20 s,1 min,eps.ambientCelsius > -50
T-270,The TC74 holds its bus,ambient.sda-lock-up,,1 min,eps.ambientCelsius > -50
T-280,A battery thermometer breaks,battery-sensor-a.open,20 s,2 min,eps.sensorHealth = a-dead
T-281,A battery thermometer reads far too cold,battery-sensor-b.offset by=-44,20 s,2 min,eps.sensorHealth = b-dead and eps.isHeaterOn = 0
T-290,The EPS’s memory dies,eps-memory.dead; eps.reset,,2 min,eps.deployment = done and obc.boots = 1
T-310,SGP4 overruns,adcs.task-long task=sgp4,,1 min,adcs.shutdownCause = overrun and adcs.goal = pointing and obc.powerCycles = 0
T-320,The ADCS draws too much,adcs.overcurrent,15 s,1 min,adcs.boots = 2 and eps.adcsAmps < 0.5
T-330,The ADCS’s clock jumps,adcs.clock-jump by=-1d,,1 min,adcs.boots = 1 and adcs.usedMagnetometer = 1
T-340,IMU 1 dies,imu1.dead,15 s,1 min,adcs.usedImu = 2
T-341,IMU 1 reads wrong,imu1.offset by=5,15 s,1 min,adcs.usedImu = 2
T-350,Magnetometer 1 freezes,magnetometer1.stuck,25 s,1 min,adcs.usedMagnetometer = 2 and adcs.usedImu = 1
T-351,Magnetometer 1 reads wrong,magnetometer1.offset by=90000,15 s,1 min,adcs.usedMagnetometer = 2
T-360,Thermometer 1 shorts its bus,thermometer1.sda-short,20 s,1 min,adcs.usedThermometer = 2
T-370,Sun sensor 1 latches up,sun-sensor1.latch-up,10 s,1 min,adcs.usedSunSensor = 2
T-380,GPS 1 gives a wrong time,gps1.wrong-time by=1h; adcs.reset,3 min,4 min,adcs.usedGps = 2 and adcs.usedMagnetometer = 1
T-390,The wheel hangs,wheel.hang,10 s,1 min,obc.mode = nominal and adcs.isWheelLost = false
T-391,The wheel dies,wheel.dead,10 s,2 min,obc.safeCause = wheel
T-410,A task of COMMS ends too soon,comms.task-short task=health,,1 min,comms.shutdownCause = underrun and obc.powerCycles = 0
T-420,COMMS draws too much,comms.overcurrent,15 s,1 min,comms.boots = 2 and eps.commsAmps < 0.1
T-430,The transceiver hangs,radio.hang,20 s,20 s,radio.health = ok
`;

export const monitorSheets = { standard: monitors };
export const failureSheets = { standard: failures };
