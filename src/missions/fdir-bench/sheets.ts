/** AcubeSAT's design. When the two sensors disagree it cannot tell which is wrong. */
const published = `\
id,parameter,valid when,interval,repetitions,nominal,event,action
0,t1Status,,500 ms,2,!= TIMEOUT,1,restartSensor sensor=1
1,t2Status,,500 ms,2,!= TIMEOUT,2,restartSensor sensor=2
2,t1Status,,500 ms,5,!= TIMEOUT,3,set t1Status=DISABLED
3,t2Status,,500 ms,5,!= TIMEOUT,4,set t2Status=DISABLED
4,t1,t1Status = NOMINAL,500 ms,2,-40..100,1,restartSensor sensor=1
5,t2,t2Status = NOMINAL,500 ms,2,-40..100,2,restartSensor sensor=2
6,tDelta,bothStatus = NOMINAL,500 ms,2,-20..20,5,restartSensors
7,t1,t1Status = NOMINAL,500 ms,5,-40..100,3,set t1Status=DISABLED
8,t2,t2Status = NOMINAL,500 ms,5,-40..100,4,set t2Status=DISABLED
9,tDelta,bothStatus = NOMINAL,500 ms,5,-20..20,6,set t1Status=DISABLED t2Status=DISABLED
10,t1,t1Status = NOMINAL,500 ms,5,< 50,7,restartSystem
11,t2,t2Status = NOMINAL,500 ms,5,< 50,7,restartSystem
`;

/**
 * With the processor's sensor as a third opinion, the one that strays from the median is blamed.
 * A disabled sensor may have had only a passing fault, so it is tried again when it is needed.
 */
const hardened = `\
id,parameter,valid when,interval,repetitions,nominal,event,action
0,t1Status,t1Status != DISABLED,500 ms,2,!= TIMEOUT,1,restartSensor sensor=1
1,t2Status,t2Status != DISABLED,500 ms,2,!= TIMEOUT,2,restartSensor sensor=2
2,t1Status,t1Status != DISABLED,500 ms,5,!= TIMEOUT,3,set t1Status=DISABLED
3,t2Status,t2Status != DISABLED,500 ms,5,!= TIMEOUT,4,set t2Status=DISABLED
4,t1,t1Status = NOMINAL,500 ms,2,-40..100,1,restartSensor sensor=1
5,t2,t2Status = NOMINAL,500 ms,2,-40..100,2,restartSensor sensor=2
6,t1,t1Status = NOMINAL,500 ms,5,-40..100,3,set t1Status=DISABLED
7,t2,t2Status = NOMINAL,500 ms,5,-40..100,4,set t2Status=DISABLED
8,t1Deviation,bothStatus = NOMINAL,500 ms,2,-1.5..1.5,1,restartSensor sensor=1
9,t2Deviation,bothStatus = NOMINAL,500 ms,2,-1.5..1.5,2,restartSensor sensor=2
10,t1Deviation,bothStatus = NOMINAL,500 ms,5,-1.5..1.5,3,set t1Status=DISABLED
11,t2Deviation,bothStatus = NOMINAL,500 ms,5,-1.5..1.5,4,set t2Status=DISABLED
12,tMedian,,500 ms,5,< 50,7,restartSystem
13,tDelta,bothStatus = NOMINAL,500 ms,2,-1.5..1.5,5,set isVoting=true
14,tMcuDeviation,bothStatus = NOMINAL,500 ms,2,-1.1..1.1,65,restartSensors
15,tMcuDeviation,hasSpare = true,500 ms,2,-0.6..0.6,64,retrySensors
16,sensorsInUse,hasSpare = true,500 ms,2,> 0,64,retrySensors
`;

/** The failure modes of AcubeSAT's analysis. They name the monitors that both designs number alike. */
const failures = `\
id,failure mode,inject,detect within,recover within,expect,detected by
F-010,"Sensor 1 stops answering, for a while",sensor1.hang,2 s,5 s,t1Status = NOMINAL,0
F-020,Sensor 1 stops answering for good,sensor1.dead,2 s,5 s,t1Status = DISABLED,0 and 2
F-030,Sensor 1 shorts its supply,sensor1.short,2 s,5 s,t1Status = DISABLED,0 and 2
F-040,"Sensor 1 reads wrong, for a while",sensor1.offset by=-30 until=power-cycle,2 s,5 s,t1Status = NOMINAL,
F-050,Sensor 1 reads wrong for good,sensor1.offset by=-30,2 s,5 s,t1Status = DISABLED,
F-060,Sensor 1 holds its bus low,i2c1.stuck-sda,2 s,5 s,t1Status = DISABLED,0 and 2
F-070,"Sensor 2 stops answering, for a while",sensor2.hang,2 s,5 s,t2Status = NOMINAL,1
F-080,Sensor 2 stops answering for good,sensor2.dead,2 s,5 s,t2Status = DISABLED,1 and 3
F-090,Sensor 2 shorts its supply,sensor2.short,2 s,5 s,t2Status = DISABLED,1 and 3
F-100,"Sensor 2 reads wrong, for a while",sensor2.offset by=-30 until=power-cycle,2 s,5 s,t2Status = NOMINAL,
F-110,Sensor 2 reads wrong for good,sensor2.offset by=-30,2 s,5 s,t2Status = DISABLED,
F-120,Sensor 2 holds its bus low,i2c2.stuck-sda,2 s,5 s,t2Status = DISABLED,1 and 3
F-130,The board overheats,ambient.step to=60 until=reset,4 s,8 s,bootCount = 2,
`;

/** With those, a row for each monitor of the hardened design. */
const hardenedFailures = `\
${failures}\
H-010,Sensor 1 reads beyond its range,sensor1.offset by=100,2 s,5 s,t1Status = DISABLED,4 and 6
H-020,Sensor 2 reads beyond its range,sensor2.offset by=100,2 s,5 s,t2Status = DISABLED,5 and 7
H-030,Sensor 1 strays from the other two,sensor1.offset by=5,2 s,5 s,t1Status = DISABLED,8 and 10
H-040,Sensor 2 strays from the other two,sensor2.offset by=5,2 s,5 s,t2Status = DISABLED,9 and 11
H-050,The sensors part slowly,sensor1.drift rate=0.01,3 min,4 min,t1Status = DISABLED,13
H-060,All three thermometers find it too hot,ambient.step to=60 until=reset,4 s,8 s,bootCount = 2,12
H-070,Both sensors stray from the processor’s,mcu-sensor.offset by=5,2 s,5 s,bothStatus = NOMINAL,14
H-080,The one sensor left strays from the processor’s,i2c1.stuck-sda until=5s; mcu-sensor.drift rate=0.02,1 min,1 min,bothStatus = NOMINAL,15
H-090,Both buses stick for a while,i2c1.stuck-sda until=5s; i2c2.stuck-sda until=5s,5 s,15 s,bothStatus = NOMINAL,16
`;

export const monitorSheets = { hardened, published };
export const fmea = { published: failures, hardened: hardenedFailures };
