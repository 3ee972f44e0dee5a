/**
 * The ladder: a few bad checks power-cycle a unit, more bring in its spare, then its node resets
 * once, and last comes safe mode. A silent node gets time for its own watchdog before the EPS
 * cycles or replaces it.
 */
const standard = `\
id,parameter,valid when,interval,repetitions,nominal,event,action
100,obc.isPowerLow,,1 s,2,false,powerLow,enterSafeMode cause=power
101,obc.isAdcsOff,,1 s,5,false,adcsOff,enterSafeMode cause=fault
102,obc.sensorStatus,,5 s,2,ok,sensorSuspect,restartSensor
103,obc.flashStatus,,5 s,2,ok,memoryFailed,
104,obc.canBus,,5 s,1,a,busChanged,
105,obc.framStatus,,5 s,2,ok,memoryFailed,
106,obc.hasNewDamage,,5 s,1,false,memoryUpset,
107,obc.selfTest,,10 s,1,!= failed,selfTestFailed,
108,obc.isScienceIdle,,5 s,12,false,scienceIdle,endScience
200,eps.obcSilence,,1 s,1,<= 5,obcSilent,switchObc
201,eps.adcsSilence,,1 s,1,<= 10,adcsSilent,powerCycle channel=adcs
202,eps.commsSilence,,1 s,1,<= 10,commsSilent,powerCycle channel=comms
203,eps.payloadSilence,,1 s,1,<= 10,payloadSilent,powerCycle channel=payload
204,eps.adcsRestarts,,1 s,5,< 3,adcsLost,restChannel channel=adcs
205,eps.payloadRestarts,,1 s,5,< 3,payloadLost,restChannel channel=payload
206,eps.batteryCelsius,,5 s,2,-60..90,batterySensorFailed,set batteryHeater=off
207,eps.chipCelsius,,5 s,2,-60..90,chipSensorFailed,set chipHeater=off
208,eps.valveCelsius,,5 s,2,-60..90,valveSensorFailed,set valveHeater=off
209,eps.tripsDue,,5 s,1,= 0,heaterTripped,rearmHeaters
210,eps.framStatus,,5 s,2,ok,memoryFailed,
211,eps.hasNewDamage,,5 s,1,false,memoryUpset,
212,eps.isHeaterOpen,,5 s,2,false,heaterOpen,
213,eps.antennasOut,isDeployed = true,5 s,2,= 2,antennaStuck,burnAgain
214,eps.selfTest,,10 s,1,!= failed,selfTestFailed,
300,adcs.tripsDue,,1 s,1,= 0,unitTripped,rearmUnits
301,adcs.gyroStatus,,1 s,3,ok,gyroSuspect,restartUnit unit=gyro
302,adcs.gyroStatus,,1 s,20,ok,gyroFailed,obc.enterSafeMode cause=fault
303,adcs.magnetometer1Status,,1 s,3,ok,magnetometer1Suspect,restartUnit unit=magnetometer1
304,adcs.magnetometer1Status,,1 s,10,ok,magnetometer1Failed,set magnetometer=second
305,adcs.magnetometer1Excess,,1 s,10,< 500,magnetometer1Failed,set magnetometer=second
306,adcs.magnetometer2Status,,1 s,3,ok,magnetometer2Suspect,restartUnit unit=magnetometer2
307,adcs.magnetometer2Status,,1 s,10,ok,magnetometer2Failed,set magnetometer=first
308,adcs.magnetometer2Excess,,1 s,10,< 500,magnetometer2Failed,set magnetometer=first
309,adcs.sunSensorStatus,isSunlit = true,1 s,5,ok,sunSensorSuspect,restartUnit unit=sun-sensor
310,adcs.sunSensorStatus,isSunlit = true,1 s,30,ok,sunSensorFailed,obc.enterSafeMode cause=fault
311,adcs.wheelStatus,,1 s,3,ok,wheelSuspect,restartUnit unit=wheel
312,adcs.wheelStatus,,1 s,20,ok,wheelLost,obc.enterSafeMode cause=fault
313,adcs.wheelError,,1 s,3,±0.1,wheelSuspect,restartUnit unit=wheel
314,adcs.wheelError,,1 s,25,±0.1,wheelFailed,disableUnit unit=wheel
315,adcs.fieldError,,1 s,5,< 2000,fieldDisturbed,restartUnit unit=torquers
316,adcs.fieldError,,1 s,30,< 2000,torquersFailed,obc.enterSafeMode cause=fault
317,adcs.gpsSilence,,5 s,1,< 30,gpsSilent,eps.powerCycle channel=gps
318,adcs.gpsRejections,,5 s,1,< 3,gpsImplausible,
319,adcs.framStatus,,5 s,2,ok,memoryFailed,
320,adcs.hasNewDamage,,5 s,1,false,memoryUpset,
321,adcs.gyroStatus,resetsInRow = 0,5 s,3,ok,sensorsSilent,resetNode
322,adcs.fieldStatus,resetsInRow = 0,5 s,4,ok,sensorsSilent,resetNode
323,adcs.fieldStatus,,5 s,6,ok,fieldLost,obc.enterSafeMode cause=fault
324,adcs.misfit,,5 s,1,< 60,attitudeLost,obc.enterSafeMode cause=fault
325,adcs.selfTest,,10 s,1,!= failed,selfTestFailed,
326,adcs.tumbleTime,,10 s,1,< 1800,stillTumbling,restartUnit unit=torquers
327,adcs.torquerRestarts,,10 s,2,< 2,torquersLost,eps.powerCycle channel=adcs
400,comms.framStatus,,5 s,2,ok,memoryFailed,
401,comms.hasNewDamage,,5 s,1,false,memoryUpset,
402,comms.selfTest,,10 s,1,!= failed,selfTestFailed,
410,comms.uhfStatus,,5 s,2,ok,uhfSuspect,restartRadios
411,comms.uhfStatus,,5 s,6,ok,uhfFailed,restartRadios
412,comms.sBandStatus,,5 s,2,ok,sBandSuspect,restartRadios
413,comms.groundSilence,,10 s,1,< 86400,groundSilent,restartRadios
414,comms.groundSilence,,10 s,1,< 259200,groundLost,obc.enterSafeMode cause=fault
415,comms.uhfStatus,,5 s,36,ok,uhfLost,eps.powerCycle channel=comms
500,payload.pumpStatus,,5 s,2,ok,pumpSuspect,restartUnit unit=pump
501,payload.valvesStatus,,5 s,2,ok,valvesSuspect,restartUnit unit=valves
502,payload.cameraStatus,,5 s,2,ok,cameraSuspect,restartUnit unit=camera
503,payload.pumpStatus,isRunning = true,5 s,6,ok,unitFailed,obc.endScience
504,payload.valvesStatus,isRunning = true,5 s,6,ok,unitFailed,obc.endScience
505,payload.cameraStatus,isRunning = true,5 s,6,ok,unitFailed,obc.endScience
506,payload.flashStatus,,5 s,2,ok,memoryFailed,
507,payload.framStatus,,5 s,2,ok,memoryFailed,
508,payload.hasNewDamage,,5 s,1,false,memoryUpset,
509,payload.flashStatus,isRunning = true,5 s,6,ok,unitFailed,obc.endScience
510,payload.selfTest,,10 s,1,!= failed,selfTestFailed,
`;

export const monitorSheets = { standard };
