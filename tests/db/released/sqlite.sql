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
INSERT INTO "batches" VALUES(1,'solved','open',0,1.79774528784703516962e+09,1.79774528790624809259e+09,5000,0,6,0,0,6,0,0,0,0);
INSERT INTO "batches" VALUES(2,'timed out','open',0,1.79774528801999020576e+09,1.79774528804216217996e+09,5000,0,2,0,0,0,2,0,0,0);
INSERT INTO "batches" VALUES(3,'cancelled','open',0,1.79774528807022166256e+09,0.0,8,0,2,0,0,0,0,0,0,2);
INSERT INTO "batches" VALUES(4,'retried','open',0,1.79774528812767171856e+09,1.7977452881437783241e+09,5000,0,1,1,0,0,0,0,0,0);
INSERT INTO "batches" VALUES(5,'queued','open',1,1.7977452881930651665e+09,1.7977452882101967335e+09,8,0,10,10,0,0,0,0,0,0);
CREATE TABLE checkpoints (
	job_id INTEGER NOT NULL, 
	part INTEGER NOT NULL, 
	data BLOB NOT NULL, 
	CONSTRAINT checkpoints_key PRIMARY KEY (job_id, part), 
	CONSTRAINT checkpoints_job_id_exists FOREIGN KEY(job_id) REFERENCES queue (job_id) ON DELETE CASCADE
);
CREATE TABLE chunks (
	join_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	lease_id INTEGER, 
	computed_by TEXT, 
	CONSTRAINT chunks_key PRIMARY KEY (join_id, number), 
	CONSTRAINT chunks_join_id_exists FOREIGN KEY(join_id) REFERENCES joins (id) ON DELETE CASCADE
);
CREATE TABLE counters (
	id INTEGER NOT NULL, 
	last_instance BIGINT DEFAULT '0' NOT NULL, 
	last_job BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT counters_key PRIMARY KEY (id)
);
INSERT INTO "counters" VALUES(670819969,18,21);
CREATE TABLE fairorient_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT fairorient_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "fairorient_version" VALUES('0001');
CREATE TABLE instances (
	id INTEGER NOT NULL, 
	fingerprint BIGINT NOT NULL, 
	n INTEGER NOT NULL, 
	m INTEGER NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT instances_key PRIMARY KEY (id)
);
INSERT INTO "instances" VALUES(1,1985207330825853902,3,2,'{"edges":[["ann","bo",3,1],["bo","cy",2,2]]}');
INSERT INTO "instances" VALUES(2,-7145809319036572679,7,12,'{"edges":[[0,2,8,7],[3,2,7,5],[4,1,8,2],[2,1,1,9],[6,2,8,9],[1,2,1,1],[6,5,5,7],[4,0,5,6],[2,4,10,3],[4,3,7,8],[2,0,8,0],[0,5,6,10]]}');
INSERT INTO "instances" VALUES(3,4342901444406145867,7,6,'{"edges":[[7,5,3,5],[1,3,9,3],[3,2,8,7],[1,8,5,8],[7,1,4,8],[4,1,8,5]]}');
INSERT INTO "instances" VALUES(4,-1806791571327717756,5,7,'{"edges":[[2,0,7,7],[3,4,3,1],[3,0,6,6],[4,0,7,4],[1,0,5,0],[0,4,10,8],[0,3,10,3]]}');
INSERT INTO "instances" VALUES(5,-5583681214155243118,5,6,'{"edges":[[4,1,7,7],[4,1,5,3],[5,1,7,4],[0,3,8,10],[0,1,10,4],[0,5,5,8]]}');
INSERT INTO "instances" VALUES(6,4177237132411406875,4,7,'{"edges":[[0,1,2,10],[2,1,9,3],[0,2,10,2],[3,2,6,8],[2,3,7,8],[2,0,0,5],[3,1,6,6]]}');
INSERT INTO "instances" VALUES(7,571896293353476626,7,8,'{"edges":[[2,1,3,0],[2,7,2,2],[5,4,10,8],[2,3,6,8],[5,6,9,5],[5,6,7,2],[6,5,7,10],[3,7,4,7]]}');
INSERT INTO "instances" VALUES(8,2957628535260024031,5,14,'{"edges":[[1,2,9,7],[4,0,9,0],[3,2,8,3],[1,3,8,8],[3,4,10,2],[1,4,8,6],[0,4,2,9],[0,2,0,4],[3,4,6,6],[4,3,2,5],[0,4,2,7],[1,2,10,6],[2,3,8,6],[4,2,8,9]]}');
INSERT INTO "instances" VALUES(9,-1339821174377881801,5,10,'{"edges":[[0,3,7,2],[0,4,0,6],[4,2,0,3],[4,2,4,2],[0,2,3,0],[2,4,3,2],[2,4,10,5],[0,2,10,6],[4,1,2,3],[3,2,1,8]]}');
INSERT INTO "instances" VALUES(10,-1086658454758022716,6,6,'{"edges":[[2,4,4,8],[1,3,6,9],[2,3,7,2],[1,2,4,0],[0,5,7,10],[2,4,8,10]]}');
INSERT INTO "instances" VALUES(11,-5531328290716162231,7,11,'{"edges":[[1,5,3,1],[3,1,10,10],[3,2,2,5],[3,5,9,5],[5,4,3,5],[0,6,3,4],[6,4,9,3],[0,2,2,4],[3,0,0,5],[5,0,4,10],[2,0,5,4]]}');
INSERT INTO "instances" VALUES(12,7636582457779150008,6,8,'{"edges":[[5,3,9,10],[0,2,9,3],[3,2,2,4],[3,4,2,5],[4,0,5,0],[3,1,5,5],[2,4,1,7],[1,3,3,1]]}');
INSERT INTO "instances" VALUES(13,-5176135051632095261,4,6,'{"edges":[[0,2,2,9],[1,2,0,8],[3,2,3,5],[0,3,8,4],[3,2,3,7],[1,0,7,6]]}');
INSERT INTO "instances" VALUES(14,-110811548395296463,6,6,'{"edges":[[1,3,7,3],[5,3,3,7],[1,0,0,4],[2,1,8,3],[6,1,6,4],[1,2,0,5]]}');
INSERT INTO "instances" VALUES(15,3860993755247314970,5,7,'{"edges":[[6,5,10,0],[7,3,1,6],[3,6,9,2],[5,2,10,7],[5,6,6,8],[3,5,10,4],[5,3,7,1]]}');
INSERT INTO "instances" VALUES(16,2021279748702661391,6,9,'{"edges":[[0,3,9,2],[2,0,2,10],[3,4,7,6],[3,1,0,3],[1,0,9,4],[0,3,6,3],[4,0,3,2],[5,4,5,8],[3,4,7,0]]}');
INSERT INTO "instances" VALUES(17,-7239437191310370722,4,6,'{"edges":[[0,1,8,4],[1,0,5,1],[0,1,5,1],[0,2,7,6],[1,3,6,3],[3,1,1,1]]}');
INSERT INTO "instances" VALUES(18,-1679794645581450006,4,11,'{"edges":[[3,1,7,1],[1,2,4,7],[3,0,8,2],[2,0,2,2],[2,1,5,4],[0,2,2,0],[2,0,8,1],[3,2,9,7],[0,2,3,6],[2,1,3,2],[0,2,0,9]]}');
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
	memory_limit DOUBLE, 
	CONSTRAINT jobs_key PRIMARY KEY (id), 
	CONSTRAINT jobs_batch_id_exists FOREIGN KEY(batch_id) REFERENCES batches (id), 
	CONSTRAINT jobs_instance_id_exists FOREIGN KEY(instance_id) REFERENCES instances (id)
);
INSERT INTO "jobs" VALUES(1,1,1,-8089364143130121069,'path','{"p":0.1}','ef','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(2,1,1,4030605422774175579,'path','{"p":0.1}','efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(3,1,2,-3532955223300343761,'tiny0',NULL,'ef','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(4,1,2,8550985064481543143,'tiny0',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(5,1,3,-8441300313653372446,'tiny1',NULL,'ef','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(6,1,3,3641479687958016554,'tiny1',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(7,2,4,1056814300875146020,'tiny0',NULL,'ef','charity','auto',1.0,NULL);
INSERT INTO "jobs" VALUES(8,2,5,5370717266531394281,'tiny1',NULL,'ef','charity','auto',1.0,NULL);
INSERT INTO "jobs" VALUES(9,3,6,5070522236702549726,'tiny0',NULL,'ef','exists','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(10,3,7,179032361151858451,'tiny1',NULL,'ef','exists','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(11,4,8,-1946696739565174892,'tiny0',NULL,'ef','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(12,5,9,6296614505250727324,'tiny0',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(13,5,10,1387109166007764049,'tiny1',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(14,5,11,3024127156388329093,'tiny2',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(15,5,12,-1117647673357142700,'tiny3',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(16,5,13,2831252541543772746,'tiny4',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(17,5,14,2735246225822112193,'tiny5',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(18,5,15,3374012836112597999,'tiny6',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(19,5,16,88249842357301325,'tiny7',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(20,5,17,-5470858885200821931,'tiny8',NULL,'efx','charity','auto',NULL,NULL);
INSERT INTO "jobs" VALUES(21,5,18,-8266326828976345044,'tiny9',NULL,'efx','charity','auto',NULL,NULL);
CREATE TABLE join_data (
	join_id INTEGER NOT NULL, 
	role TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	part INTEGER NOT NULL, 
	data BLOB NOT NULL, 
	CONSTRAINT join_data_key PRIMARY KEY (join_id, role, number, part), 
	CONSTRAINT join_data_join_id_exists FOREIGN KEY(join_id) REFERENCES joins (id) ON DELETE CASCADE
);
CREATE TABLE joins (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	lease_id INTEGER NOT NULL, 
	version TEXT NOT NULL, 
	CONSTRAINT joins_lease_id_exists FOREIGN KEY(lease_id) REFERENCES leases (id) ON DELETE CASCADE
);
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
	steps BIGINT, 
	CONSTRAINT leases_kind CHECK (kind IN ('pack', 'chunks')), 
	CONSTRAINT leases_batch_id_exists FOREIGN KEY(batch_id) REFERENCES batches (id)
);
INSERT INTO "leases" VALUES(4,'pack',5,NULL,8,'here','here:1',1.79774528821501374245e+09,1.79774528721501374245e+09,NULL,NULL);
CREATE TABLE queue (
	job_id INTEGER NOT NULL, 
	batch_id INTEGER NOT NULL, 
	m INTEGER NOT NULL, 
	alone INTEGER DEFAULT '0' NOT NULL, 
	lease_id INTEGER, 
	crashes INTEGER DEFAULT '0' NOT NULL, 
	lower_bound INTEGER DEFAULT '0' NOT NULL, 
	sides TEXT, 
	CONSTRAINT queue_key PRIMARY KEY (job_id), 
	CONSTRAINT queue_job_id_exists FOREIGN KEY(job_id) REFERENCES jobs (id), 
	CONSTRAINT queue_lease_id_exists FOREIGN KEY(lease_id) REFERENCES leases (id)
);
INSERT INTO "queue" VALUES(11,4,14,1,NULL,0,0,'--------------');
INSERT INTO "queue" VALUES(12,5,10,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(13,5,6,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(14,5,11,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(15,5,8,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(16,5,6,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(17,5,6,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(18,5,7,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(19,5,9,0,4,0,0,NULL);
INSERT INTO "queue" VALUES(20,5,6,0,NULL,0,0,NULL);
INSERT INTO "queue" VALUES(21,5,11,0,NULL,0,0,NULL);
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
	sides TEXT, 
	CONSTRAINT results_key PRIMARY KEY (job_id), 
	CONSTRAINT results_status CHECK (status = 'solved' OR status = 'timeout' OR status = 'memout' OR status = 'failed' OR status = 'cancelled'), 
	CONSTRAINT results_bounds CHECK (lower_bound <= charity), 
	CONSTRAINT results_job_id_exists FOREIGN KEY(job_id) REFERENCES jobs (id)
);
INSERT INTO "results" VALUES(1,1,'ef','charity',3,2,'solved',0,2,2,'tiny',NULL,0.00021,0,'0.1.0',1.79774528800564408308e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','--');
INSERT INTO "results" VALUES(2,1,'efx','charity',3,2,'solved',1,0,0,'tiny',NULL,2.0e-05,0,'0.1.0',1.79774528800564408308e+09,NULL,'{"n":3,"m":2,"used":["tiny"]}','uu');
INSERT INTO "results" VALUES(3,1,'ef','charity',7,12,'solved',1,0,0,'tiny',NULL,1.9e-05,0,'0.1.0',1.79774528800564408308e+09,NULL,'{"n":7,"m":12,"used":["tiny"]}','uvuvuvuvvvuv');
INSERT INTO "results" VALUES(4,1,'efx','charity',7,12,'solved',1,0,0,'tiny',NULL,1.8e-05,0,'0.1.0',1.79774528800564408308e+09,NULL,'{"n":7,"m":12,"used":["tiny"]}','uvuvuvuvvvuv');
INSERT INTO "results" VALUES(5,1,'ef','charity',7,6,'solved',0,6,6,'tiny',NULL,1.4e-05,0,'0.1.0',1.79774528800564408308e+09,NULL,'{"n":7,"m":6,"used":["tiny"]}','------');
INSERT INTO "results" VALUES(6,1,'efx','charity',7,6,'solved',1,0,0,'tiny',NULL,1.1e-05,0,'0.1.0',1.79774528800564408308e+09,NULL,'{"n":7,"m":6,"used":["tiny"]}','vvvvuu');
INSERT INTO "results" VALUES(7,2,'ef','charity',5,7,'timeout',NULL,7,0,NULL,NULL,0.0,0,'0.1.0',1.79774528805828428265e+09,NULL,'{"n":5,"m":7}','-------');
INSERT INTO "results" VALUES(8,2,'ef','charity',5,6,'timeout',NULL,6,0,NULL,NULL,0.0,0,'0.1.0',1.79774528805828428265e+09,NULL,'{"n":5,"m":6}','------');
INSERT INTO "results" VALUES(9,3,'ef','exists',4,7,'cancelled',NULL,NULL,0,NULL,NULL,0.0,0,'0.1.0',1.79774528810996413229e+09,NULL,'{"n":4,"m":7}',NULL);
INSERT INTO "results" VALUES(10,3,'ef','exists',7,8,'cancelled',NULL,NULL,0,NULL,NULL,0.0,0,'0.1.0',1.79774528810996413229e+09,NULL,'{"n":7,"m":8}',NULL);
CREATE TABLE workers (
	name TEXT NOT NULL, 
	machine TEXT NOT NULL, 
	pid INTEGER NOT NULL, 
	processes INTEGER NOT NULL, 
	batch_id INTEGER, 
	started_at DOUBLE NOT NULL, 
	seen_at DOUBLE NOT NULL, 
	expires_at DOUBLE NOT NULL, 
	CONSTRAINT workers_key PRIMARY KEY (name)
);
INSERT INTO "workers" VALUES('here','test',0,1,NULL,0.0,1.79774528820393037801e+09,1.79774534820393037796e+09);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('batches',5);
INSERT INTO "sqlite_sequence" VALUES('leases',4);
COMMIT;
