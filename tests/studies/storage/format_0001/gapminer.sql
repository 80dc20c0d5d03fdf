BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE exclusions (
	study VARCHAR(32) NOT NULL,
	id BIGINT NOT NULL,
	CONSTRAINT pk_exclusions PRIMARY KEY (study, id),
	CONSTRAINT fk_exclusions_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "exclusions" VALUES('11111111111111111111111111111111',2);
CREATE TABLE fits (
	study VARCHAR(32) NOT NULL,
	"key" VARCHAR(64) NOT NULL,
	rows BIGINT NOT NULL,
	errors JSON NOT NULL,
	created_at DOUBLE NOT NULL,
	CONSTRAINT pk_fits PRIMARY KEY (study, "key"),
	CONSTRAINT fk_fits_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "fits" VALUES('11111111111111111111111111111111','168c8677438b6aae082a24388de29d5e60584a98da8f0ac7ab05d25e17caf39a',6,'{"throughput": 0.06472602079344447, "cost": 0.15596579190385124}',1699999999.122);
INSERT INTO "fits" VALUES('11111111111111111111111111111111','292af6514056af8bc90739cda7ed807389a9796e5c953eebf5abd76482a6d80a',7,'{"throughput": 0.2170248819829894, "cost": 0.08127760963114455}',1699999999.926);
CREATE TABLE imports (
	study VARCHAR(32) NOT NULL,
	revision BIGINT NOT NULL,
	file VARCHAR(100) NOT NULL,
	first_id BIGINT NOT NULL,
	rows BIGINT NOT NULL,
	source TEXT NOT NULL,
	format TEXT NOT NULL,
	notes JSON NOT NULL,
	digest VARCHAR(64) NOT NULL,
	details JSON NOT NULL,
	created_at DOUBLE NOT NULL,
	CONSTRAINT pk_imports PRIMARY KEY (study, revision),
	CONSTRAINT fk_imports_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "imports" VALUES('11111111111111111111111111111111',1,'9c382e9891924bc2.parquet',1,6,'a table','DataFrame','[]','1170ad5c1f0dc351084bd3d537050ce95f0cba5d3b770e9c98c2649181652256','{}',1699999995.512);
INSERT INTO "imports" VALUES('11111111111111111111111111111111',16,'dbc2d1e7d26d3821.parquet',12,2,'a table','DataFrame','[]','707aea3358576c5d5780b803bd7e8f68a561c5d471a53c0d915545f90fcdfc2f','{}',1700000000.11);
CREATE TABLE jobs (
	study VARCHAR(32) NOT NULL,
	id VARCHAR(32) NOT NULL,
	kind VARCHAR(32) NOT NULL,
	arguments JSON NOT NULL,
	status VARCHAR(16) NOT NULL,
	cancelling BOOLEAN NOT NULL,
	done BIGINT NOT NULL,
	total BIGINT NOT NULL,
	message TEXT NOT NULL,
	owner JSON,
	created_by TEXT NOT NULL,
	created_at DOUBLE NOT NULL,
	seen_at DOUBLE NOT NULL,
	CONSTRAINT pk_jobs PRIMARY KEY (id),
	CONSTRAINT fk_jobs_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "jobs" VALUES('11111111111111111111111111111111','f8715f89e3fbb2dde5e9638c205ee109','verify','{}','done',0,2,2,'Measured 1 trial. 1 failed; trial 8: OSError: rig offline','{"machine": "lab/1", "pid": 4242, "started": 1700000000.0}','kim',1699999999.365,1699999999.935);
INSERT INTO "jobs" VALUES('11111111111111111111111111111111','8cfaac9496e29eaabe5fb84ff31621ee','verify','{"evaluator": "rig", "trials": [10]}','running',0,0,1,'','{"machine": "lab/1", "pid": 4242, "started": 1700000000.0}','kim',1700000000.0,1700000000.0);
CREATE TABLE links (
	study VARCHAR(32) NOT NULL,
	id VARCHAR(32) NOT NULL,
	content TEXT NOT NULL,
	CONSTRAINT pk_links PRIMARY KEY (study, id),
	CONSTRAINT fk_links_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "links" VALUES('11111111111111111111111111111111','abc','{"rows": [1, 3]}');
CREATE TABLE studies (
	uid VARCHAR(32) NOT NULL,
	name VARCHAR(200) NOT NULL,
	settings JSON NOT NULL,
	revision BIGINT NOT NULL,
	data_version VARCHAR(32) NOT NULL,
	next_id BIGINT NOT NULL,
	created_at DOUBLE NOT NULL,
	changed_at DOUBLE NOT NULL,
	CONSTRAINT pk_studies PRIMARY KEY (uid),
	CONSTRAINT uq_studies_name UNIQUE (name)
);
INSERT INTO "studies" VALUES('11111111111111111111111111111111','first','{"columns": [{"name": "run", "type": "number", "role": "ignored", "why": "", "kind": null, "low": null, "high": null, "values": null}, {"name": "l1", "type": "number", "role": "parameter", "why": "", "kind": "continuous", "low": 1.0, "high": 64.0, "values": null}, {"name": "l2", "type": "number", "role": "parameter", "why": "", "kind": "continuous", "low": null, "high": null, "values": null}, {"name": "policy", "type": "text", "role": "parameter", "why": "", "kind": "categorical", "low": null, "high": null, "values": ["lru", "arc", "fifo"]}, {"name": "throughput", "type": "number", "role": "outcome", "why": "", "kind": null, "low": null, "high": null, "values": null}, {"name": "cost", "type": "number", "role": "outcome", "why": "", "kind": null, "low": null, "high": null, "values": null}], "derived": {"value": "throughput / cost"}, "objectives": {"throughput": "maximize", "cost": "minimize"}, "constraints": ["l1 <= l2"], "reference": {"cost": 200.0}, "seed": 7, "t1": 0.3, "t2": 0.05, "budget": 1000.0, "trial_cost": "l1", "evaluator": "rig", "description": "Made-up rows."}',17,'d06e508e223fc7197cca3d3b7160ca42',14,1699999995.504,1700000000.185);
CREATE TABLE trials (
	study VARCHAR(32) NOT NULL,
	id BIGINT NOT NULL,
	status VARCHAR(16) NOT NULL,
	cells JSON NOT NULL,
	predicted JSON NOT NULL,
	details JSON NOT NULL,
	strategy VARCHAR(32) NOT NULL,
	proposed_by TEXT NOT NULL,
	proposed_at DOUBLE NOT NULL,
	verified_by TEXT,
	started_at DOUBLE,
	finished_at DOUBLE,
	revision BIGINT,
	job VARCHAR(32),
	reason TEXT,
	log TEXT,
	CONSTRAINT pk_trials PRIMARY KEY (study, id),
	CONSTRAINT fk_trials_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',7,'measured','{"l1": 20.0, "l2": 70.0, "policy": "arc", "throughput": 90.0, "cost": 60.0}','{"throughput": [49.75188190730214, 4.109009236804994], "cost": [65.01180131179035, 15.19602793922408]}','{"gap": 0.20046802522677273, "rim": true, "nearest": 2}','own','kim',1699999999.172,'function rig',1699999999.399,1699999999.415,9,'f8715f89e3fbb2dde5e9638c205ee109',NULL,'');
INSERT INTO "trials" VALUES('11111111111111111111111111111111',8,'failed','{"l1": 21.0, "l2": 70.0, "policy": "arc"}','{"throughput": [50.39651623314058, 4.236856007299269], "cost": [65.91127565708732, 15.233713221864585]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.24,'function rig',1699999999.446,1699999999.458,11,'f8715f89e3fbb2dde5e9638c205ee109','OSError: rig offline','OSError: rig offline
');
INSERT INTO "trials" VALUES('11111111111111111111111111111111',9,'rejected','{"l1": 22.0, "l2": 70.0, "policy": "arc"}','{"throughput": [51.039609985015446, 4.3691500140328445], "cost": [66.80965869609363, 15.27299657578415]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.276,NULL,NULL,1699999999.99,14,NULL,'Too dear.',NULL);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',10,'running','{"l1": 23.0, "l2": 70.0, "policy": "arc"}','{"throughput": [51.68074957343647, 4.505304515079601], "cost": [67.70670191841879, 15.313711972824324]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.31,'command rig',1700000000.0,NULL,NULL,'8cfaac9496e29eaabe5fb84ff31621ee',NULL,NULL);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',11,'proposed','{"l1": 24.0, "l2": 70.0, "policy": "arc"}','{"throughput": [52.319515376668384, 4.644756081993475], "cost": [68.60215022700778, 15.355682245332492]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.342,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE INDEX ix_jobs_status ON jobs (status);
CREATE INDEX ix_jobs_study ON jobs (study, created_at);
COMMIT;
