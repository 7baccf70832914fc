BEGIN TRANSACTION;
CREATE TABLE batches (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	state TEXT DEFAULT 'open' NOT NULL, 
	priority INTEGER DEFAULT '0' NOT NULL, 
	created_at DOUBLE NOT NULL, 
	served_at DOUBLE DEFAULT '0' NOT NULL, 
	pack_size INTEGER DEFAULT '8' NOT NULL, 
	"deferred" BIGINT DEFAULT '0' NOT NULL, 
	total BIGINT DEFAULT '0' NOT NULL, 
	pending BIGINT DEFAULT '0' NOT NULL, 
	reused BIGINT DEFAULT '0' NOT NULL, 
	solved BIGINT DEFAULT '0' NOT NULL, 
	timeout BIGINT DEFAULT '0' NOT NULL, 
	memout BIGINT DEFAULT '0' NOT NULL, 
	failed BIGINT DEFAULT '0' NOT NULL, 
	cancelled BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT batches_state CHECK (state IN ('open', 'cancelling', 'deleting')), 
	CONSTRAINT batches_add_up CHECK (total = pending + solved + timeout + memout + failed + cancelled), 
	CONSTRAINT batches_name_unique UNIQUE (name)
);
INSERT INTO "batches" VALUES(1,'goals','open',0,1.79817883342745542521e+09,1.79817886286067318913e+09,192,0,18,0,0,18,0,0,0,0);
INSERT INTO "batches" VALUES(2,'chores','open',0,1.79817883344088649743e+09,1.79817884720719742774e+09,16,0,2,0,0,2,0,0,0,0);
INSERT INTO "batches" VALUES(3,'certifying','open',0,1.79817883344589495662e+09,1.79817884644152235981e+09,32,0,2,2,0,0,0,0,0,0);
INSERT INTO "batches" VALUES(4,'timed out','open',0,1.79817886312710332867e+09,1.79817886315491390226e+09,5000,0,1,0,0,0,1,0,0,0);
INSERT INTO "batches" VALUES(5,'queued','open',1,1.79817886321025228501e+09,1.79817886323887658121e+09,8,0,9,9,0,0,0,0,0,0);
CREATE TABLE bounds (
	job_id INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL, 
	lower_bound INTEGER NOT NULL, 
	charity INTEGER, 
	value TEXT, 
	bound TEXT, 
	CONSTRAINT bounds_key PRIMARY KEY (job_id, seconds), 
	CONSTRAINT bounds_job_id_exists FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
CREATE TABLE certificates (
	job_id INTEGER NOT NULL, 
	piece INTEGER NOT NULL, 
	data BLOB NOT NULL, 
	CONSTRAINT certificates_key PRIMARY KEY (job_id, piece), 
	CONSTRAINT certificates_job_id_exists FOREIGN KEY(job_id) REFERENCES results (job_id) ON DELETE CASCADE
);
INSERT INTO "certificates" VALUES(19,0,X'785E0D8C3B0A803010057B8FB1F50B24C62A570941FCAC1A902C444541BCBB0BAF98E2CDBCC4F3CA0785181D5A189D4B882DBC023A450F070BE353022D43AE850FBD132F8F9936A9EA8276B9B9F6A35C65A660415233977338B3142D3B8DF9F4353F800A200C');
INSERT INTO "certificates" VALUES(1,0,X'785E2D8DCD0A83301084EF7D8C392F68E2CD5709A1C4B84A20EC42A29452FAEE6E8B978F61989F0F78DDB9630E01490484454113B948E12F91DF06374C3763246CA934E16E2DF0667ED517B7E7A2A7AC983D415B6139D251546C58CE5AE9076BE6AA9D2D149C7D8CE4E3F77101B8FE2728');
INSERT INTO "certificates" VALUES(20,0,X'785E0D8CC10A80201005EF7DC69E9F90D9A95F1109C3350471C18A82E8DF5B98C31C867989D3CE072DDE5B4C308A0DF0139C0A6655078B11C68500CAB1F4C687E6C4F931B1560255B9B9AF9B5C2DD13282A4176E673C8B34DD5A3DB9F00D3F138D1EC1');
INSERT INTO "certificates" VALUES(2,0,X'785E458C410A80300C04EF3E63CF01156FFD4A29D26A948224D02A2AE2DF2D2278191696990B3CCE9C61AC8517012128A8A3D6917D2786B3A0ADBB8FCE11261F93702E16783ACAB1E8CEA90FBAC908D310344596D5AF51A594FFB0BBAB073B412198');
INSERT INTO "certificates" VALUES(3,0,X'785E458C410A80300C04EF3E63CF012DDEFC4A295235958224D05644C4BF5B44F0322C2C331778593963B0165E048449413D1947F69D98CF0AD3F61F9D23041F9370AE1638987A6C7A701A27DD65C1D011344596E24B54A9E53FECEEE6012E382151');
INSERT INTO "certificates" VALUES(7,0,X'785E1D8B410A84301004EFFB8C3EF7C1B8B77C258425EA2881300389B288F87783B782AABA20CB260D3E0424551093810387C8F022E613747431126BCA55A5F51AB27655EC2FF537D9A10BBC23AC66D13DEDD9145E8F52FA5DAC49B7E1CB31DE9F075509227F');
INSERT INTO "certificates" VALUES(10,0,X'785E6D4ECB0A02310CBCFB1939CFC16E777DFD4A2952DDAC144A036D973D88FF6EAA1E251026C33CF2249E1F5CE9E29CC1D0C7C30DB030308A2CC61F3776E6C3755D471E14ABA4D07856FBA4E71262C95C358D782150928DCBF5266B56C504921239B7D0A26475E43525FC591A744F52BFA938EA07BDF1843DCE38C0FAD7EE0D64ED355B');
INSERT INTO "certificates" VALUES(11,0,X'785E2D8D4B0AC3300C44F73986D6B3A81377D3AB18531CA21443B0C0766921E4EE9142D066F498CF4EBC7CB8D12B0487D12E228C98E0E0544DF037F3462E663E5311949B6CA9F3A2F1A7BE6BCAB570D336E2F54FA04D7E5CDFB37C8B5A1E20A9994B4F3D4BD188155D03F1184EE75726AE');
INSERT INTO "certificates" VALUES(12,0,X'785E2D8DCB0A84300C45F7F31959DF85F5B1F1574A910E462948036DC585CCBF4F2292CDCDE13E6EE275E74AB3F70EBD5D80EF31C0C1A91A30BE6C34F230F3990AA054E5888D578D4FFA6E3195CC55DB883747A0432E2ECB57CEAC960E2425716EB125C91AB1A26720FC3E7FDA952667');
INSERT INTO "certificates" VALUES(16,0,X'785E354C3B0AC3300CDD7B0CCD6F889374C9558C296EA3148390C076E8507AF7A8A49DDEFFBD89D727375A620C183160488823A61F9B302320B8F7C533FDF712A83493DC79F5F9D5E5964B556EFE46BC1148ECC5F576B75DBD1140560B6BCFBD98D2A2BB08E821D6CE3DE6F4B91C0B1C29F3');
CREATE TABLE checkpoints (
	job_id INTEGER NOT NULL, 
	piece INTEGER NOT NULL, 
	data BLOB NOT NULL, 
	CONSTRAINT checkpoints_key PRIMARY KEY (job_id, piece), 
	CONSTRAINT checkpoints_job_id_exists FOREIGN KEY(job_id) REFERENCES queue (job_id) ON DELETE CASCADE
);
CREATE TABLE chunks (
	round_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	lease_id INTEGER, 
	computed_by TEXT, 
	CONSTRAINT chunks_key PRIMARY KEY (round_id, number), 
	CONSTRAINT chunks_round_id_exists FOREIGN KEY(round_id) REFERENCES rounds (id) ON DELETE CASCADE
);
CREATE TABLE counters (
	id INTEGER NOT NULL, 
	last_instance BIGINT DEFAULT '0' NOT NULL, 
	last_job BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT counters_key PRIMARY KEY (id)
);
INSERT INTO "counters" VALUES(851006064,7,32);
CREATE TABLE decompositions (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	batch_id INTEGER NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT decompositions_batch_id_exists FOREIGN KEY(batch_id) REFERENCES batches (id) ON DELETE CASCADE
);
CREATE TABLE fairorient_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT fairorient_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "fairorient_version" VALUES('0002');
CREATE TABLE instances (
	id INTEGER NOT NULL, 
	fingerprint BIGINT NOT NULL, 
	n INTEGER NOT NULL, 
	m INTEGER NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT instances_key PRIMARY KEY (id)
);
INSERT INTO "instances" VALUES(1,3770983519730636628,3,2,'{"edges":[["ann","bo",3,1],["bo","cy","1/3","1/3"]]}');
INSERT INTO "instances" VALUES(2,-4122434459365612206,5,5,'{"edges":[[1,2,2,2],[2,3,1,1],[3,4,2,2],[4,1,1,1],[1,2,1,1]],"isolated":[5]}');
INSERT INTO "instances" VALUES(3,-1543977655400492393,3,3,'{"edges":[[1,2,-2,-1],[2,3,-1,4],[3,1,0,-3]]}');
INSERT INTO "instances" VALUES(4,-1806791571327717756,5,7,'{"edges":[[2,0,7,7],[3,4,3,1],[3,0,6,6],[4,0,7,4],[1,0,5,0],[0,4,10,8],[0,3,10,3]]}');
INSERT INTO "instances" VALUES(5,-5583681214155243118,5,6,'{"edges":[[4,1,7,7],[4,1,5,3],[5,1,7,4],[0,3,8,10],[0,1,10,4],[0,5,5,8]]}');
INSERT INTO "instances" VALUES(6,4177237132411406875,4,7,'{"edges":[[0,1,2,10],[2,1,9,3],[0,2,10,2],[3,2,6,8],[2,3,7,8],[2,0,0,5],[3,1,6,6]]}');
INSERT INTO "instances" VALUES(7,1457057205536736042,4,4,'{"edges":[[1,2,2,1],[2,3,1,1],[3,1,0,5],[3,4,1,1]]}');
CREATE TABLE job_metadata (
	job_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	batch_id INTEGER NOT NULL, 
	number DOUBLE, 
	text TEXT, 
	CONSTRAINT job_metadata_key PRIMARY KEY (job_id, "key"), 
	CONSTRAINT job_metadata_job_id_exists FOREIGN KEY(job_id) REFERENCES jobs (id)
)
 WITHOUT ROWID

;
INSERT INTO "job_metadata" VALUES(1,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(2,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(3,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(4,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(5,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(6,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(7,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(8,'p',1,0.1,NULL);
INSERT INTO "job_metadata" VALUES(9,'p',1,0.1,NULL);
CREATE TABLE jobs (
	id INTEGER NOT NULL, 
	batch_id INTEGER NOT NULL, 
	instance_id INTEGER NOT NULL, 
	fingerprint BIGINT NOT NULL, 
	name TEXT, 
	metadata TEXT, 
	fairness TEXT NOT NULL, 
	goal TEXT NOT NULL, 
	method TEXT NOT NULL, 
	time_limit DOUBLE, 
	memory_limit DOUBLE, question TEXT, threads INTEGER DEFAULT '1' NOT NULL, seed INTEGER DEFAULT '0' NOT NULL, decomposition_id INTEGER, prove BOOLEAN DEFAULT 0 NOT NULL, fresh BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT jobs_key PRIMARY KEY (id), 
	CONSTRAINT jobs_batch_id_exists FOREIGN KEY(batch_id) REFERENCES batches (id), 
	CONSTRAINT jobs_instance_id_exists FOREIGN KEY(instance_id) REFERENCES instances (id)
);
INSERT INTO "jobs" VALUES(1,1,1,-8089364143130121069,'path','{"p":0.1}','ef','charity','auto',NULL,NULL,'ef charity auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(2,1,1,4030605422774175579,'path','{"p":0.1}','efx','charity','auto',NULL,NULL,'efx charity auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(3,1,1,1632682952768109545,'path','{"p":0.1}','ef1','exists','auto',NULL,NULL,'ef1 exists auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(4,1,1,5551251073191699254,'path','{"p":0.1}','efx-plus','count','auto',NULL,NULL,'efx-plus count auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(5,1,1,2279974175752291096,'path','{"p":0.1}','efx','welfare','auto',NULL,NULL,'efx welfare auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(6,1,1,-3048420347350820497,'path','{"p":0.1}','ef','subsidy','auto',NULL,NULL,'ef subsidy auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(7,1,1,-2512632998493480636,'path','{"p":0.1}','ef','always','auto',NULL,NULL,'ef always auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(8,1,1,-8505898791533271100,'path','{"p":0.1}','efx','always','auto',NULL,NULL,'efx always auto values=1,2 symmetric',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(9,1,1,6188478499819715168,'path','{"p":0.1}','efx','sweep','auto',NULL,NULL,'efx sweep auto values=0,0.5',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(10,1,2,-2955890312008317000,'square',NULL,'ef','charity','auto',NULL,NULL,'ef charity auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(11,1,2,7974125622416665712,'square',NULL,'efx','charity','auto',NULL,NULL,'efx charity auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(12,1,2,5759588497784541378,'square',NULL,'ef1','exists','auto',NULL,NULL,'ef1 exists auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(13,1,2,1462647572204308509,'square',NULL,'efx-plus','count','auto',NULL,NULL,'efx-plus count auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(14,1,2,5107723168853534771,'square',NULL,'efx','welfare','auto',NULL,NULL,'efx welfare auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(15,1,2,-8289004170453749180,'square',NULL,'ef','subsidy','auto',NULL,NULL,'ef subsidy auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(16,1,2,-8906137787731496337,'square',NULL,'ef','always','auto',NULL,NULL,'ef always auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(17,1,2,-3408480160465842961,'square',NULL,'efx','always','auto',NULL,NULL,'efx always auto values=1,2 symmetric',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(18,1,2,911903262279389515,'square',NULL,'efx','sweep','auto',NULL,NULL,'efx sweep auto values=0,0.5',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(19,2,3,-7401297871165159273,'chores',NULL,'efx-chores','charity','sat',NULL,NULL,'efx-chores charity sat',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(20,2,3,3931846671688523532,'chores',NULL,'efx-all','charity','sat',NULL,NULL,'efx-all charity sat',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(21,3,4,4148149090332206595,'tiny0',NULL,'ef','charity','auto',NULL,NULL,'ef charity auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(22,3,5,9057651966141925326,'tiny1',NULL,'ef','charity','auto',NULL,NULL,'ef charity auto',1,0,NULL,1,0);
INSERT INTO "jobs" VALUES(23,4,6,-1946696739565174892,'tiny0',NULL,'ef','charity','auto',1.0,NULL,'ef charity auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(24,5,7,-5981769125772420064,'kite',NULL,'ef','charity','auto',NULL,NULL,'ef charity auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(25,5,7,-7019658889584295539,'kite',NULL,'efx','charity','auto',NULL,NULL,'efx charity auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(26,5,7,-9097126027629717749,'kite',NULL,'ef1','exists','auto',NULL,NULL,'ef1 exists auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(27,5,7,-738966091713851871,'kite',NULL,'efx-plus','count','auto',NULL,NULL,'efx-plus count auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(28,5,7,7119928550407704103,'kite',NULL,'efx','welfare','auto',NULL,NULL,'efx welfare auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(29,5,7,761454482391611479,'kite',NULL,'ef','subsidy','auto',NULL,NULL,'ef subsidy auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(30,5,7,993436004187491921,'kite',NULL,'ef','always','auto',NULL,NULL,'ef always auto',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(31,5,7,-7156923660381277526,'kite',NULL,'efx','always','auto',NULL,NULL,'efx always auto values=1,2 symmetric',1,0,NULL,0,0);
INSERT INTO "jobs" VALUES(32,5,7,3050282665755799082,'kite',NULL,'efx','sweep','auto',NULL,NULL,'efx sweep auto values=0,0.5',1,0,NULL,0,0);
CREATE TABLE leases (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	kind TEXT NOT NULL, 
	batch_id INTEGER NOT NULL, 
	job_id INTEGER, 
	size INTEGER NOT NULL, 
	worker TEXT NOT NULL, 
	process TEXT, 
	taken_at DOUBLE, 
	expires_at DOUBLE NOT NULL, 
	steps_done BIGINT, 
	steps BIGINT, step_size DOUBLE DEFAULT '1' NOT NULL, seconds_left DOUBLE, seconds DOUBLE DEFAULT '0' NOT NULL, turn_at DOUBLE DEFAULT '0' NOT NULL, suspended BOOLEAN DEFAULT 0 NOT NULL, progressed BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT leases_kind CHECK (kind IN ('pack', 'chunks')), 
	CONSTRAINT leases_batch_id_exists FOREIGN KEY(batch_id) REFERENCES batches (id)
);
INSERT INTO "leases" VALUES(10,'pack',5,NULL,8,'here','here:1',1.79817886324123573302e+09,1.79817886224123573302e+09,NULL,NULL,1.0,NULL,0.0,1.79817886324123573302e+09,0,0);
CREATE TABLE queue (
	job_id INTEGER NOT NULL, 
	batch_id INTEGER NOT NULL, 
	m INTEGER NOT NULL, 
	alone INTEGER DEFAULT '0' NOT NULL, 
	lease_id INTEGER, 
	crashes INTEGER DEFAULT '0' NOT NULL, 
	lower_bound INTEGER DEFAULT '0' NOT NULL, 
	sides TEXT, details TEXT, edition INTEGER DEFAULT '1' NOT NULL, seconds DOUBLE DEFAULT '0' NOT NULL, strikes DOUBLE DEFAULT '0' NOT NULL, suspect BOOLEAN DEFAULT 0 NOT NULL, least_turn DOUBLE DEFAULT '0' NOT NULL, 
	CONSTRAINT queue_key PRIMARY KEY (job_id), 
	CONSTRAINT queue_job_id_exists FOREIGN KEY(job_id) REFERENCES jobs (id), 
	CONSTRAINT queue_lease_id_exists FOREIGN KEY(lease_id) REFERENCES leases (id)
);
INSERT INTO "queue" VALUES(21,3,7,0,NULL,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(22,3,6,0,NULL,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(24,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(25,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(26,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(27,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(28,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(29,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(30,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(31,5,4,0,10,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
INSERT INTO "queue" VALUES(32,5,4,0,NULL,0,0,NULL,NULL,1,0.0,0.0,0,0.0);
CREATE TABLE results (
	job_id INTEGER NOT NULL, 
	batch_id INTEGER NOT NULL, 
	fairness TEXT NOT NULL, 
	goal TEXT NOT NULL, 
	n INTEGER NOT NULL, 
	m INTEGER NOT NULL, 
	status TEXT NOT NULL, 
	orientation_exists BOOLEAN, 
	charity INTEGER, 
	lower_bound INTEGER NOT NULL, 
	method TEXT, 
	width INTEGER, 
	seconds DOUBLE NOT NULL, 
	reused BOOLEAN NOT NULL, 
	version TEXT NOT NULL, 
	finished_at DOUBLE NOT NULL, 
	error TEXT, 
	stats TEXT NOT NULL, 
	sides TEXT, details TEXT, value TEXT, value_head TEXT, value_tail TEXT, edition INTEGER DEFAULT '1' NOT NULL, certified BOOLEAN DEFAULT 0 NOT NULL, uncertified TEXT, 
	CONSTRAINT results_key PRIMARY KEY (job_id), 
	CONSTRAINT results_status CHECK (status = 'solved' OR status = 'timeout' OR status = 'memout' OR status = 'failed' OR status = 'cancelled'), 
	CONSTRAINT results_bounds CHECK (lower_bound <= charity), 
	CONSTRAINT results_job_id_exists FOREIGN KEY(job_id) REFERENCES jobs (id)
);
INSERT INTO "results" VALUES(1,1,'ef','charity',3,2,'solved',0,2,2,'tiny',NULL,2.9e-05,0,'0.1.0',1.79817884723404860496e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','--',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(2,1,'efx','charity',3,2,'solved',1,0,0,'tiny',NULL,1.5e-05,0,'0.1.0',1.79817885105264091494e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','uu',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(3,1,'ef1','exists',3,2,'solved',1,0,0,'tiny',NULL,9.0e-06,0,'0.1.0',1.79817885105264091494e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','uu',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(4,1,'efx-plus','count',3,2,'solved',1,0,0,'tiny',NULL,6.6e-05,0,'0.1.0',1.79817885105264091494e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','uu','{"value":4}','4','b1140','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(5,1,'efx','welfare',3,2,'solved',1,0,0,'tiny',NULL,0.000127,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','uu','{"value":{"$exact":"10/3"},"bound":{"$exact":"10/3"},"unconstrained":{"$exact":"10/3"}}','10/3','b113eecf','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(6,1,'ef','subsidy',3,2,'solved',0,0,0,'tiny',NULL,0.000179,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','uu','{"value":{"$exact":"5/3"},"payments":[["ann",0],["bo",{"$exact":"2/3"}],["cy",1]],"bound":{"$exact":"5/3"},"exists":false}','5/3','b111eee1120','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(7,1,'ef','always',3,2,'solved',NULL,NULL,0,'sampling',NULL,0.002342,0,'0.1.0',1.79817885676773452758e+09,NULL,'{"n":3,"m":2}',NULL,'{"always":false,"counterexample":[["ann","bo",0,0],["bo","cy",1,1]]}',NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(8,1,'efx','always',3,2,'solved',NULL,NULL,0,'rankings',NULL,0.000843,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":3,"m":2,"lemmas":1}',NULL,'{"always":true,"counterexample":null}',NULL,NULL,NULL,2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(9,1,'efx','sweep',3,2,'solved',NULL,NULL,0,'sweep',NULL,0.000723,0,'0.1.0',1.79817886285638475415e+09,NULL,'{"n":3,"m":2,"valuations":16,"valuations_counted":16}',NULL,'{"histogram":{"0":16},"value":0,"counterexample":null}','0','b1100','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(10,1,'ef','charity',5,5,'solved',0,5,5,'tiny',NULL,8.0e-06,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5,"used":["tiny"]}','-----',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(11,1,'efx','charity',5,5,'solved',1,0,0,'tiny',NULL,6.0e-06,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5,"used":["tiny"]}','uuuuv',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(12,1,'ef1','exists',5,5,'solved',1,0,0,'tiny',NULL,5.0e-06,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5,"used":["tiny"]}','uuuuv',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(13,1,'efx-plus','count',5,5,'solved',1,0,0,'tiny',NULL,2.2e-05,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5,"used":["tiny"]}','uuuuv','{"value":16}','16','b12100','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(14,1,'efx','welfare',5,5,'solved',1,0,0,'tiny',NULL,0.000111,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5,"used":["tiny"]}','uuuuv','{"value":7,"bound":7,"unconstrained":7}','7','b1170','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(15,1,'ef','subsidy',5,5,'solved',0,0,0,'tiny',NULL,0.000105,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5,"used":["tiny"]}','uuuuv','{"value":2,"payments":[[1,0],[2,0],[3,0],[4,1],[5,1]],"bound":2,"exists":false}','2','b1120','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(16,1,'ef','always',5,5,'solved',NULL,NULL,0,'sampling',NULL,0.001604,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5}',NULL,'{"always":false,"counterexample":[[1,2,0,0],[2,3,0,0],[3,4,1,1],[4,1,0,0],[1,2,0,0]]}',NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(17,1,'efx','always',5,5,'solved',NULL,NULL,0,'sweep',NULL,0.000524,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5}',NULL,'{"always":true,"counterexample":null}',NULL,NULL,NULL,2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(18,1,'efx','sweep',5,5,'solved',NULL,NULL,0,'sweep',NULL,0.000239,0,'0.1.0',1.7981788628842210769e+09,NULL,'{"n":5,"m":5,"valuations":1024,"valuations_counted":1024}',NULL,'{"histogram":{"0":1024},"value":0,"counterexample":null}','0','b1100','',2,0,'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO "results" VALUES(19,2,'efx-chores','charity',3,3,'solved',1,0,0,'sat',NULL,0.002522,0,'0.1.0',1.7981788464173851013e+09,NULL,'{"n":3,"m":3}','uvu',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(20,2,'efx-all','charity',3,3,'solved',1,0,0,'sat',NULL,0.002838,0,'0.1.0',1.79817884726014518741e+09,NULL,'{"n":3,"m":3}','uvu',NULL,NULL,NULL,NULL,2,1,NULL);
INSERT INTO "results" VALUES(21,3,'ef','charity',5,7,'solved',1,0,0,'tiny',NULL,2.9e-05,0,'0.1.0',1.79817884718895959852e+09,NULL,'{"n":5,"m":7,"used":["tiny"]}','uvuvuvu',NULL,NULL,NULL,NULL,2,0,NULL);
INSERT INTO "results" VALUES(22,3,'ef','charity',5,6,'solved',1,0,0,'tiny',NULL,7.0e-06,0,'0.1.0',1.79817884718895959852e+09,NULL,'{"n":5,"m":6,"used":["tiny"]}','uvvvuv',NULL,NULL,NULL,NULL,2,0,NULL);
INSERT INTO "results" VALUES(23,4,'ef','charity',4,7,'timeout',NULL,7,0,NULL,NULL,1.0,0,'0.1.0',1.79817886317602229117e+09,NULL,'{"n":4,"m":7}','-------',NULL,NULL,NULL,NULL,2,0,NULL);
CREATE TABLE round_data (
	round_id INTEGER NOT NULL, 
	role TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	piece INTEGER NOT NULL, 
	data BLOB NOT NULL, 
	CONSTRAINT round_data_key PRIMARY KEY (round_id, role, number, piece), 
	CONSTRAINT round_data_round_id_exists FOREIGN KEY(round_id) REFERENCES rounds (id) ON DELETE CASCADE
);
CREATE TABLE rounds (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	lease_id INTEGER NOT NULL, 
	version TEXT NOT NULL, 
	CONSTRAINT rounds_lease_id_exists FOREIGN KEY(lease_id) REFERENCES leases (id) ON DELETE CASCADE
);
CREATE TABLE workers (
	name TEXT NOT NULL, 
	machine TEXT NOT NULL, 
	pid INTEGER NOT NULL, 
	processes INTEGER NOT NULL, 
	batch_id INTEGER, 
	started_at DOUBLE NOT NULL, 
	seen_at DOUBLE NOT NULL, 
	expires_at DOUBLE NOT NULL, default_time_limit DOUBLE, max_time_limit DOUBLE, default_memory_limit DOUBLE, max_memory_limit DOUBLE, governs BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT workers_key PRIMARY KEY (name)
);
INSERT INTO "workers" VALUES('here','test',0,1,NULL,0.0,1.79817886323036217688e+09,1.79817892323036217696e+09,NULL,NULL,NULL,NULL,0);
CREATE INDEX batches_unfinished ON batches (id) WHERE pending > 0;
CREATE INDEX instances_by_fingerprint ON instances (fingerprint);
CREATE INDEX jobs_by_batch ON jobs (batch_id, id);
CREATE UNIQUE INDEX jobs_once ON jobs (instance_id, fingerprint);
CREATE INDEX job_metadata_by_number ON job_metadata (batch_id, "key", number, job_id) WHERE number IS NOT NULL;
CREATE INDEX job_metadata_by_text ON job_metadata (batch_id, "key", text, job_id) WHERE text IS NOT NULL;
CREATE INDEX queue_by_lease ON queue (lease_id) WHERE lease_id IS NOT NULL;
CREATE INDEX queue_waiting ON queue (batch_id, alone, job_id) WHERE lease_id IS NULL;
CREATE INDEX results_by_batch ON results (batch_id, job_id);
CREATE INDEX results_by_charity ON results (batch_id, charity, job_id);
CREATE INDEX results_by_fairness ON results (batch_id, fairness, job_id);
CREATE INDEX results_by_m ON results (batch_id, m, job_id);
CREATE INDEX results_by_method ON results (batch_id, method, job_id);
CREATE INDEX results_by_n ON results (batch_id, n, job_id);
CREATE INDEX results_by_orientation_exists ON results (batch_id, orientation_exists, job_id);
CREATE INDEX results_by_seconds ON results (batch_id, seconds, job_id);
CREATE INDEX results_by_status ON results (batch_id, status, job_id);
CREATE INDEX results_by_width ON results (batch_id, width, job_id);
CREATE INDEX results_lacking_efx ON results (batch_id, job_id) WHERE (fairness || '') = 'efx' AND coalesce(orientation_exists, false) = false;
CREATE INDEX results_lacking_efx_by_n ON results (batch_id, n, job_id) WHERE (fairness || '') = 'efx' AND coalesce(orientation_exists, false) = false;
CREATE INDEX results_lacking_efx_by_m ON results (batch_id, m, job_id) WHERE (fairness || '') = 'efx' AND coalesce(orientation_exists, false) = false;
CREATE INDEX results_by_value ON results (batch_id, value_head, job_id) WHERE value_head IS NOT NULL;
CREATE INDEX results_certified ON results (batch_id, job_id) WHERE certified;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('batches',5);
INSERT INTO "sqlite_sequence" VALUES('leases',10);
COMMIT;
