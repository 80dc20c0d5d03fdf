BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
CREATE TABLE attempts (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(64) NOT NULL, 
	address VARCHAR(64) NOT NULL, 
	created_at DOUBLE NOT NULL, 
	CONSTRAINT pk_attempts PRIMARY KEY (id)
);
CREATE TABLE claims (
	study VARCHAR(32) NOT NULL, 
	id VARCHAR(32) NOT NULL, 
	trial BIGINT NOT NULL, 
	rig VARCHAR(32) NOT NULL, 
	expires_at DOUBLE, 
	report VARCHAR(64), 
	recorded BIGINT, 
	CONSTRAINT pk_claims PRIMARY KEY (study, id), 
	CONSTRAINT fk_claims_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "claims" VALUES('11111111111111111111111111111111','0b6e180c54d72aee226056f663d5cacb',10,'63be4e0e0856',NULL,'1073f4d1bbe67f4c8478b47b33a1921dde096f47d3db1e050d17ba4b753ba9b6',10);
CREATE TABLE comments (
	study VARCHAR(32) NOT NULL, 
	id VARCHAR(32) NOT NULL, 
	subject TEXT NOT NULL, 
	text TEXT NOT NULL, 
	author TEXT NOT NULL, 
	created_at DOUBLE NOT NULL, 
	CONSTRAINT pk_comments PRIMARY KEY (study, id), 
	CONSTRAINT fk_comments_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "comments" VALUES('11111111111111111111111111111111','1111111111111111','row:7','Too dear?','editor',1.79800793560593128199e+09);
CREATE TABLE corrections (
	study VARCHAR(32) NOT NULL,
	id BIGINT NOT NULL,
	"row" BIGINT NOT NULL,
	change JSON NOT NULL,
	author TEXT NOT NULL,
	created_at DOUBLE NOT NULL,
	name TEXT,
	reason TEXT,
	CONSTRAINT pk_corrections PRIMARY KEY (study, id),
	CONSTRAINT fk_corrections_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "corrections" VALUES('11111111111111111111111111111111',1,3,'[3, 33]','editor',1798089627.0,'run','typo');
CREATE TABLE events (
	study VARCHAR(32) NOT NULL, 
	id BIGINT NOT NULL, 
	revision BIGINT NOT NULL, 
	subject TEXT NOT NULL, 
	text TEXT NOT NULL, 
	author TEXT NOT NULL, 
	created_at DOUBLE NOT NULL, 
	CONSTRAINT pk_events PRIMARY KEY (study, id), 
	CONSTRAINT fk_events_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "events" VALUES('11111111111111111111111111111111',1,18,'former name: first','renamed the study from first to second','editor',1.7980079355053627491e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',2,19,'','shortlisted rows 6, 7','editor',1.79800793553099822995e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',3,20,'decision on 7','accepted row 7','editor',1.79800793553867030143e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',4,21,'baseline','made row 1 the baseline','editor',1.79800793555049848561e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',5,22,'','pinned a view of Levels','editor',1.79800793558313727377e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',6,23,'','commented on row 7','editor',1.79800793561096453661e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',7,25,'','made a rig''s token for bench','editor',1.7980079356358482838e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',8,27,'','claimed trial 10','rig bench',1.7980079357415554523e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',9,28,'','measured trial 10','rig bench',1.79800793576646804807e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',10,29,'','made the study private, with editor as an editor, viewer as a viewer','editor',1.79808962676315546038e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',11,29,'','revoked the rig''s token for bench','editor',1.79808962676475572587e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',12,30,'','made a rig''s token for bench','editor',1.79808962677034449577e+09);
INSERT INTO "events" VALUES('11111111111111111111111111111111',13,31,'','measured trial 11','editor',1.79808962679558324813e+09);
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
CREATE TABLE images (
	study VARCHAR(32) NOT NULL, 
	id VARCHAR(64) NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_images PRIMARY KEY (study, id), 
	CONSTRAINT fk_images_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "images" VALUES('11111111111111111111111111111111','pin:0000000000000000',X'89504E470D0A00');
INSERT INTO "images" VALUES('11111111111111111111111111111111','row:7',X'89504E470D0A07');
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
INSERT INTO "jobs" VALUES('11111111111111111111111111111111','8cfaac9496e29eaabe5fb84ff31621ee','verify','{"evaluator": "rig", "trials": [10]}','failed',0,0,1,'The process that ran this job died. Finished results are saved; start it again for the rest.','{"machine": "lab/1", "pid": 4242, "started": 1700000000.0}','kim',1700000000.0,1.79800793566155576704e+09);
CREATE TABLE links (
	study VARCHAR(32) NOT NULL,
	id VARCHAR(32) NOT NULL,
	content TEXT NOT NULL, viewer TEXT, created_at DOUBLE,
	CONSTRAINT pk_links PRIMARY KEY (study, id),
	CONSTRAINT fk_links_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "links" VALUES('11111111111111111111111111111111','abc','{"rows": [1, 3]}',NULL,NULL);
INSERT INTO "links" VALUES('11111111111111111111111111111111','f655eca2414a5b2d','focus=%7B%22rows%22:%5B1,3%5D%7D','viewer',1.79808962677634167669e+09);
CREATE TABLE members (
	study VARCHAR(32) NOT NULL, 
	id VARCHAR(200) NOT NULL, 
	role VARCHAR(16) NOT NULL, 
	created_at DOUBLE NOT NULL, 
	CONSTRAINT pk_members PRIMARY KEY (study, id), 
	CONSTRAINT fk_members_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE, 
	CONSTRAINT fk_members_id FOREIGN KEY(id) REFERENCES users (name) ON DELETE CASCADE
);
INSERT INTO "members" VALUES('11111111111111111111111111111111','editor','editor',1.79808962676061511037e+09);
INSERT INTO "members" VALUES('11111111111111111111111111111111','viewer','viewer',1.79808962676132917408e+09);
CREATE TABLE picks (
	study VARCHAR(32) NOT NULL, 
	id BIGINT NOT NULL, 
	listed BOOLEAN NOT NULL, 
	baseline BOOLEAN NOT NULL, 
	created_at DOUBLE NOT NULL, 
	decision VARCHAR(16), 
	decided_by TEXT, 
	CONSTRAINT pk_picks PRIMARY KEY (study, id), 
	CONSTRAINT fk_picks_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "picks" VALUES('11111111111111111111111111111111',6,1,0,1.79800793552211809157e+09,NULL,NULL);
INSERT INTO "picks" VALUES('11111111111111111111111111111111',7,1,0,1.79800793553011918068e+09,'accepted','editor');
INSERT INTO "picks" VALUES('11111111111111111111111111111111',1,0,1,1.79800793554923653595e+09,NULL,NULL);
CREATE TABLE pins (
	study VARCHAR(32) NOT NULL, 
	id VARCHAR(32) NOT NULL, 
	page VARCHAR(32) NOT NULL, 
	"query" TEXT NOT NULL, 
	note TEXT NOT NULL, 
	removed BOOLEAN NOT NULL, 
	author TEXT NOT NULL, 
	created_at DOUBLE NOT NULL, 
	CONSTRAINT pk_pins PRIMARY KEY (study, id), 
	CONSTRAINT fk_pins_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "pins" VALUES('11111111111111111111111111111111','0000000000000000','levels','?target=cost','Look here.',0,'editor',1.79800793556034350399e+09);
CREATE TABLE receipts (
	study VARCHAR(32) NOT NULL, 
	id VARCHAR(32) NOT NULL, 
	trial BIGINT NOT NULL, 
	CONSTRAINT pk_receipts PRIMARY KEY (study, id), 
	CONSTRAINT fk_receipts_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "receipts" VALUES('11111111111111111111111111111111','22222222222222222222222222222222',11);
CREATE TABLE staged (
	study VARCHAR(32) NOT NULL, 
	first_id BIGINT NOT NULL, 
	last_id BIGINT NOT NULL, 
	seen_at DOUBLE NOT NULL, 
	CONSTRAINT pk_staged PRIMARY KEY (study, first_id), 
	CONSTRAINT fk_staged_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
CREATE TABLE studies (
	uid VARCHAR(32) NOT NULL,
	name VARCHAR(200) NOT NULL,
	settings JSON NOT NULL,
	revision BIGINT NOT NULL,
	data_version VARCHAR(32) NOT NULL,
	next_id BIGINT NOT NULL,
	created_at DOUBLE NOT NULL,
	changed_at DOUBLE NOT NULL, archived_at DOUBLE, private BOOLEAN DEFAULT 0 NOT NULL, hidden_at DOUBLE,
	CONSTRAINT pk_studies PRIMARY KEY (uid),
	CONSTRAINT uq_studies_name UNIQUE (name)
);
INSERT INTO "studies" VALUES('11111111111111111111111111111111','second','{"columns": [{"name": "run", "type": "number", "role": "ignored", "why": "", "kind": null, "low": null, "high": null, "values": null}, {"name": "l1", "type": "number", "role": "parameter", "why": "", "kind": "continuous", "low": 1.0, "high": 64.0, "values": null}, {"name": "l2", "type": "number", "role": "parameter", "why": "", "kind": "continuous", "low": null, "high": null, "values": null}, {"name": "policy", "type": "text", "role": "parameter", "why": "", "kind": "categorical", "low": null, "high": null, "values": ["lru", "arc", "fifo"]}, {"name": "throughput", "type": "number", "role": "outcome", "why": "", "kind": null, "low": null, "high": null, "values": null}, {"name": "cost", "type": "number", "role": "outcome", "why": "", "kind": null, "low": null, "high": null, "values": null}], "derived": {"value": "throughput / cost"}, "objectives": {"throughput": "maximize", "cost": "minimize"}, "constraints": ["l1 <= l2"], "reference": {"cost": 200.0}, "seed": 7, "t1": 0.3, "t2": 0.05, "budget": 1000.0, "trial_cost": "l1", "evaluator": "rig", "description": "Made-up rows."}',31,'41195e3ab9ec3c2f988d95df95970d6a',14,1699999995.504,1.79808962679095959667e+09,NULL,1,NULL);
CREATE TABLE tokens (
	id VARCHAR(32) NOT NULL, 
	digest VARCHAR(64) NOT NULL, 
	kind VARCHAR(16) NOT NULL, 
	label TEXT NOT NULL, 
	author TEXT NOT NULL, 
	created_at DOUBLE NOT NULL, 
	study VARCHAR(32), 
	expires_at DOUBLE, 
	CONSTRAINT pk_tokens PRIMARY KEY (id), 
	CONSTRAINT uq_tokens_digest UNIQUE (digest), 
	CONSTRAINT fk_tokens_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "tokens" VALUES('a1a819690a5f','3faf645ccf0639277354f62ec8a2d5c043794cd4742b3a0e677b1887526301c6','rig','bench','editor',1.79808962677063894275e+09,'11111111111111111111111111111111',NULL);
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
	log TEXT, stamp BIGINT DEFAULT '0' NOT NULL,
	CONSTRAINT pk_trials PRIMARY KEY (study, id),
	CONSTRAINT fk_trials_study FOREIGN KEY(study) REFERENCES studies (uid) ON DELETE CASCADE
);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',7,'measured','{"l1": 20.0, "l2": 70.0, "policy": "arc", "throughput": 90.0, "cost": 60.0}','{"throughput": [49.75188190730214, 4.109009236804994], "cost": [65.01180131179035, 15.19602793922408]}','{"gap": 0.20046802522677273, "rim": true, "nearest": 2}','own','kim',1699999999.172,'function rig',1699999999.399,1699999999.415,9,'f8715f89e3fbb2dde5e9638c205ee109',NULL,'',0);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',8,'failed','{"l1": 21.0, "l2": 70.0, "policy": "arc"}','{"throughput": [50.39651623314058, 4.236856007299269], "cost": [65.91127565708732, 15.233713221864585]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.24,'function rig',1699999999.446,1699999999.458,11,'f8715f89e3fbb2dde5e9638c205ee109','OSError: rig offline','OSError: rig offline
',0);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',9,'rejected','{"l1": 22.0, "l2": 70.0, "policy": "arc"}','{"throughput": [51.039609985015446, 4.3691500140328445], "cost": [66.80965869609363, 15.27299657578415]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.276,NULL,NULL,1699999999.99,14,NULL,'Too dear.',NULL,0);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',10,'measured','{"l1": 23.0, "l2": 70.0, "policy": "arc", "throughput": 1.0, "cost": 500.0}','{"throughput": [51.68074957343647, 4.505304515079601], "cost": [67.70670191841879, 15.313711972824324]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.31,'rig bench',1.79800793573817825317e+09,1.79800793576392602913e+09,28,'0b6e180c54d72aee226056f663d5cacb',NULL,'',0);
INSERT INTO "trials" VALUES('11111111111111111111111111111111',11,'measured','{"l1": 24.0, "l2": 70.0, "policy": "arc", "throughput": 77.0, "cost": 66.0}','{"throughput": [52.319515376668384, 4.644756081993475], "cost": [68.60215022700778, 15.355682245332492]}','{"gap": 0.015873015873015872, "rim": true, "nearest": 2}','own','kim',1699999999.342,'editor',NULL,1.79808962679313826555e+09,31,'jjjjjjjjjjjjjjjjjjjjjjjjjjjjjjjj',NULL,'',184194513194730441);
CREATE TABLE users (
	name VARCHAR(200) NOT NULL, 
	role VARCHAR(16) NOT NULL, 
	created_at DOUBLE NOT NULL, 
	password TEXT, 
	subject TEXT, 
	CONSTRAINT pk_users PRIMARY KEY (name), 
	CONSTRAINT uq_users_subject UNIQUE (subject)
);
INSERT INTO "users" VALUES('editor','editor',1.79800793546496868137e+09,'scrypt:32768:8:1$WxiFG75R1oLQcZYs$241532d9c3bab0a06723c8bee7be56c247f9158a1dfc1e0563ab3d29c654d70e233c705759e7e21df6f2a1649e266cb60c362718747a0c311ce831416b0c41e2',NULL);
INSERT INTO "users" VALUES('viewer','viewer',1.79800793547585868832e+09,NULL,'https://login.example 7');
INSERT INTO "users" VALUES('outsider','admin',1.79808962675379347805e+09,'scrypt:32768:8:1$SbcTRvdpvvdabd16$bb4aa2e07fe940b7a9b5d96c4b22959a9eb478c7b5b1f6521b2884772dc3583b274de4913795fcb19d314f6e8cb2ca3ce1d95491503fd795716528cfb6ec205b',NULL);
CREATE INDEX ix_jobs_status ON jobs (status);
CREATE INDEX ix_jobs_study ON jobs (study, created_at);
CREATE INDEX ix_claims_expires_at ON claims (expires_at);
CREATE INDEX ix_trials_stamp ON trials (study, id, stamp);
CREATE INDEX ix_trials_status ON trials (study, status, id);
CREATE INDEX ix_events_revision ON events (study, revision);
COMMIT;
