SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.batches (
    id bigint NOT NULL,
    name text NOT NULL,
    state text DEFAULT 'open'::text NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    created_at double precision NOT NULL,
    served_at double precision DEFAULT '0'::double precision NOT NULL,
    pack_size integer DEFAULT 8 NOT NULL,
    deferred bigint DEFAULT '0'::bigint NOT NULL,
    total bigint DEFAULT '0'::bigint NOT NULL,
    pending bigint DEFAULT '0'::bigint NOT NULL,
    reused bigint DEFAULT '0'::bigint NOT NULL,
    solved bigint DEFAULT '0'::bigint NOT NULL,
    timeout bigint DEFAULT '0'::bigint NOT NULL,
    memout bigint DEFAULT '0'::bigint NOT NULL,
    failed bigint DEFAULT '0'::bigint NOT NULL,
    cancelled bigint DEFAULT '0'::bigint NOT NULL,
    CONSTRAINT batches_add_up CHECK ((total = (((((pending + solved) + timeout) + memout) + failed) + cancelled))),
    CONSTRAINT batches_state CHECK ((state = ANY (ARRAY['open'::text, 'cancelling'::text, 'deleting'::text])))
);
CREATE SEQUENCE public.batches_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.batches_id_seq OWNED BY public.batches.id;
CREATE TABLE public.checkpoints (
    job_id bigint NOT NULL,
    part integer NOT NULL,
    data bytea NOT NULL
);
CREATE TABLE public.chunks (
    join_id bigint NOT NULL,
    number integer NOT NULL,
    lease_id bigint,
    computed_by text
);
CREATE TABLE public.counters (
    id bigint NOT NULL,
    last_instance bigint DEFAULT '0'::bigint NOT NULL,
    last_job bigint DEFAULT '0'::bigint NOT NULL
);
CREATE TABLE public.fairorient_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.instances (
    id bigint NOT NULL,
    fingerprint bigint NOT NULL,
    n integer NOT NULL,
    m integer NOT NULL,
    content text NOT NULL
);
CREATE TABLE public.job_metadata (
    job_id bigint NOT NULL,
    key text NOT NULL,
    batch_id bigint NOT NULL,
    number double precision,
    text text
);
CREATE TABLE public.jobs (
    id bigint NOT NULL,
    batch_id bigint NOT NULL,
    instance_id bigint NOT NULL,
    fingerprint bigint NOT NULL,
    name text,
    metadata text,
    fairness text NOT NULL,
    goal text NOT NULL,
    method text NOT NULL,
    time_limit double precision,
    memory_limit double precision
);
CREATE TABLE public.join_data (
    join_id bigint NOT NULL,
    role text NOT NULL,
    number integer NOT NULL,
    part integer NOT NULL,
    data bytea NOT NULL
);
CREATE TABLE public.joins (
    id bigint NOT NULL,
    lease_id bigint NOT NULL,
    version text NOT NULL
);
CREATE SEQUENCE public.joins_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.joins_id_seq OWNED BY public.joins.id;
CREATE TABLE public.leases (
    id bigint NOT NULL,
    kind text NOT NULL,
    batch_id bigint NOT NULL,
    job_id bigint,
    size integer NOT NULL,
    worker text NOT NULL,
    process text,
    taken_at double precision,
    expires_at double precision NOT NULL,
    steps_done bigint,
    steps bigint,
    CONSTRAINT leases_kind CHECK ((kind = ANY (ARRAY['pack'::text, 'chunks'::text])))
);
CREATE SEQUENCE public.leases_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.leases_id_seq OWNED BY public.leases.id;
CREATE TABLE public.queue (
    job_id bigint NOT NULL,
    batch_id bigint NOT NULL,
    m integer NOT NULL,
    alone integer DEFAULT 0 NOT NULL,
    lease_id bigint,
    crashes integer DEFAULT 0 NOT NULL,
    lower_bound integer DEFAULT 0 NOT NULL,
    sides text
);
CREATE TABLE public.results (
    job_id bigint NOT NULL,
    batch_id bigint NOT NULL,
    fairness text NOT NULL,
    goal text NOT NULL,
    n integer NOT NULL,
    m integer NOT NULL,
    status text NOT NULL,
    orientation_exists boolean,
    charity integer,
    lower_bound integer NOT NULL,
    method text,
    width integer,
    seconds double precision NOT NULL,
    reused boolean NOT NULL,
    version text NOT NULL,
    finished_at double precision NOT NULL,
    error text,
    stats text NOT NULL,
    sides text,
    CONSTRAINT results_bounds CHECK ((lower_bound <= charity)),
    CONSTRAINT results_status CHECK (((status = 'solved'::text) OR (status = 'timeout'::text) OR (status = 'memout'::text) OR (status = 'failed'::text) OR (status = 'cancelled'::text)))
);
CREATE TABLE public.workers (
    name text NOT NULL,
    machine text NOT NULL,
    pid integer NOT NULL,
    processes integer NOT NULL,
    batch_id bigint,
    started_at double precision NOT NULL,
    seen_at double precision NOT NULL,
    expires_at double precision NOT NULL
);
ALTER TABLE ONLY public.batches ALTER COLUMN id SET DEFAULT nextval('public.batches_id_seq'::regclass);
ALTER TABLE ONLY public.joins ALTER COLUMN id SET DEFAULT nextval('public.joins_id_seq'::regclass);
ALTER TABLE ONLY public.leases ALTER COLUMN id SET DEFAULT nextval('public.leases_id_seq'::regclass);
INSERT INTO public.batches VALUES (1, 'solved', 'open', 0, 1797745290.047317, 1797745290.282986, 5000, 0, 6, 0, 0, 6, 0, 0, 0, 0);
INSERT INTO public.batches VALUES (2, 'timed out', 'open', 0, 1797745290.369329, 1797745290.404924, 5000, 0, 2, 0, 0, 0, 2, 0, 0, 0);
INSERT INTO public.batches VALUES (3, 'cancelled', 'open', 0, 1797745290.458775, 0, 8, 0, 2, 0, 0, 0, 0, 0, 0, 2);
INSERT INTO public.batches VALUES (4, 'retried', 'open', 0, 1797745290.520736, 1797745290.558763, 5000, 0, 1, 1, 0, 0, 0, 0, 0, 0);
INSERT INTO public.batches VALUES (5, 'queued', 'open', 1, 1797745290.649116, 1797745290.687844, 8, 0, 10, 10, 0, 0, 0, 0, 0, 0);
INSERT INTO public.counters VALUES (106151980, 18, 21);
INSERT INTO public.fairorient_version VALUES ('0001');
INSERT INTO public.instances VALUES (1, 1985207330825853902, 3, 2, '{"edges":[["ann","bo",3,1],["bo","cy",2,2]]}');
INSERT INTO public.instances VALUES (2, -7145809319036572679, 7, 12, '{"edges":[[0,2,8,7],[3,2,7,5],[4,1,8,2],[2,1,1,9],[6,2,8,9],[1,2,1,1],[6,5,5,7],[4,0,5,6],[2,4,10,3],[4,3,7,8],[2,0,8,0],[0,5,6,10]]}');
INSERT INTO public.instances VALUES (3, 4342901444406145867, 7, 6, '{"edges":[[7,5,3,5],[1,3,9,3],[3,2,8,7],[1,8,5,8],[7,1,4,8],[4,1,8,5]]}');
INSERT INTO public.instances VALUES (4, -1806791571327717756, 5, 7, '{"edges":[[2,0,7,7],[3,4,3,1],[3,0,6,6],[4,0,7,4],[1,0,5,0],[0,4,10,8],[0,3,10,3]]}');
INSERT INTO public.instances VALUES (5, -5583681214155243118, 5, 6, '{"edges":[[4,1,7,7],[4,1,5,3],[5,1,7,4],[0,3,8,10],[0,1,10,4],[0,5,5,8]]}');
INSERT INTO public.instances VALUES (6, 4177237132411406875, 4, 7, '{"edges":[[0,1,2,10],[2,1,9,3],[0,2,10,2],[3,2,6,8],[2,3,7,8],[2,0,0,5],[3,1,6,6]]}');
INSERT INTO public.instances VALUES (7, 571896293353476626, 7, 8, '{"edges":[[2,1,3,0],[2,7,2,2],[5,4,10,8],[2,3,6,8],[5,6,9,5],[5,6,7,2],[6,5,7,10],[3,7,4,7]]}');
INSERT INTO public.instances VALUES (8, 2957628535260024031, 5, 14, '{"edges":[[1,2,9,7],[4,0,9,0],[3,2,8,3],[1,3,8,8],[3,4,10,2],[1,4,8,6],[0,4,2,9],[0,2,0,4],[3,4,6,6],[4,3,2,5],[0,4,2,7],[1,2,10,6],[2,3,8,6],[4,2,8,9]]}');
INSERT INTO public.instances VALUES (9, -1339821174377881801, 5, 10, '{"edges":[[0,3,7,2],[0,4,0,6],[4,2,0,3],[4,2,4,2],[0,2,3,0],[2,4,3,2],[2,4,10,5],[0,2,10,6],[4,1,2,3],[3,2,1,8]]}');
INSERT INTO public.instances VALUES (10, -1086658454758022716, 6, 6, '{"edges":[[2,4,4,8],[1,3,6,9],[2,3,7,2],[1,2,4,0],[0,5,7,10],[2,4,8,10]]}');
INSERT INTO public.instances VALUES (11, -5531328290716162231, 7, 11, '{"edges":[[1,5,3,1],[3,1,10,10],[3,2,2,5],[3,5,9,5],[5,4,3,5],[0,6,3,4],[6,4,9,3],[0,2,2,4],[3,0,0,5],[5,0,4,10],[2,0,5,4]]}');
INSERT INTO public.instances VALUES (12, 7636582457779150008, 6, 8, '{"edges":[[5,3,9,10],[0,2,9,3],[3,2,2,4],[3,4,2,5],[4,0,5,0],[3,1,5,5],[2,4,1,7],[1,3,3,1]]}');
INSERT INTO public.instances VALUES (13, -5176135051632095261, 4, 6, '{"edges":[[0,2,2,9],[1,2,0,8],[3,2,3,5],[0,3,8,4],[3,2,3,7],[1,0,7,6]]}');
INSERT INTO public.instances VALUES (14, -110811548395296463, 6, 6, '{"edges":[[1,3,7,3],[5,3,3,7],[1,0,0,4],[2,1,8,3],[6,1,6,4],[1,2,0,5]]}');
INSERT INTO public.instances VALUES (15, 3860993755247314970, 5, 7, '{"edges":[[6,5,10,0],[7,3,1,6],[3,6,9,2],[5,2,10,7],[5,6,6,8],[3,5,10,4],[5,3,7,1]]}');
INSERT INTO public.instances VALUES (16, 2021279748702661391, 6, 9, '{"edges":[[0,3,9,2],[2,0,2,10],[3,4,7,6],[3,1,0,3],[1,0,9,4],[0,3,6,3],[4,0,3,2],[5,4,5,8],[3,4,7,0]]}');
INSERT INTO public.instances VALUES (17, -7239437191310370722, 4, 6, '{"edges":[[0,1,8,4],[1,0,5,1],[0,1,5,1],[0,2,7,6],[1,3,6,3],[3,1,1,1]]}');
INSERT INTO public.instances VALUES (18, -1679794645581450006, 4, 11, '{"edges":[[3,1,7,1],[1,2,4,7],[3,0,8,2],[2,0,2,2],[2,1,5,4],[0,2,2,0],[2,0,8,1],[3,2,9,7],[0,2,3,6],[2,1,3,2],[0,2,0,9]]}');
INSERT INTO public.job_metadata VALUES (1, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (2, 'p', 1, 0.1, NULL);
INSERT INTO public.jobs VALUES (1, 1, 1, -8089364143130121069, 'path', '{"p":0.1}', 'ef', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (2, 1, 1, 4030605422774175579, 'path', '{"p":0.1}', 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (3, 1, 2, -3532955223300343761, 'tiny0', NULL, 'ef', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (4, 1, 2, 8550985064481543143, 'tiny0', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (5, 1, 3, -8441300313653372446, 'tiny1', NULL, 'ef', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (6, 1, 3, 3641479687958016554, 'tiny1', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (7, 2, 4, 1056814300875146020, 'tiny0', NULL, 'ef', 'charity', 'auto', 1, NULL);
INSERT INTO public.jobs VALUES (8, 2, 5, 5370717266531394281, 'tiny1', NULL, 'ef', 'charity', 'auto', 1, NULL);
INSERT INTO public.jobs VALUES (9, 3, 6, 5070522236702549726, 'tiny0', NULL, 'ef', 'exists', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (10, 3, 7, 179032361151858451, 'tiny1', NULL, 'ef', 'exists', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (11, 4, 8, -1946696739565174892, 'tiny0', NULL, 'ef', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (12, 5, 9, 6296614505250727324, 'tiny0', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (13, 5, 10, 1387109166007764049, 'tiny1', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (14, 5, 11, 3024127156388329093, 'tiny2', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (15, 5, 12, -1117647673357142700, 'tiny3', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (16, 5, 13, 2831252541543772746, 'tiny4', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (17, 5, 14, 2735246225822112193, 'tiny5', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (18, 5, 15, 3374012836112597999, 'tiny6', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (19, 5, 16, 88249842357301325, 'tiny7', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (20, 5, 17, -5470858885200821931, 'tiny8', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.jobs VALUES (21, 5, 18, -8266326828976345044, 'tiny9', NULL, 'efx', 'charity', 'auto', NULL, NULL);
INSERT INTO public.leases VALUES (4, 'pack', 5, NULL, 8, 'here', 'here:1', 1797745290.698944, 1797745289.698944, NULL, NULL);
INSERT INTO public.queue VALUES (11, 4, 14, 1, NULL, 0, 0, '--------------');
INSERT INTO public.queue VALUES (20, 5, 6, 0, NULL, 0, 0, NULL);
INSERT INTO public.queue VALUES (21, 5, 11, 0, NULL, 0, 0, NULL);
INSERT INTO public.queue VALUES (12, 5, 10, 0, 4, 0, 0, NULL);
INSERT INTO public.queue VALUES (13, 5, 6, 0, 4, 0, 0, NULL);
INSERT INTO public.queue VALUES (14, 5, 11, 0, 4, 0, 0, NULL);
INSERT INTO public.queue VALUES (15, 5, 8, 0, 4, 0, 0, NULL);
INSERT INTO public.queue VALUES (16, 5, 6, 0, 4, 0, 0, NULL);
INSERT INTO public.queue VALUES (17, 5, 6, 0, 4, 0, 0, NULL);
INSERT INTO public.queue VALUES (18, 5, 7, 0, 4, 0, 0, NULL);
INSERT INTO public.queue VALUES (19, 5, 9, 0, 4, 0, 0, NULL);
INSERT INTO public.results VALUES (1, 1, 'ef', 'charity', 3, 2, 'solved', false, 2, 2, 'tiny', NULL, 5.1e-05, false, '0.1.0', 1797745290.335143, NULL, '{"n":3,"m":2,"used":["tiny"]}', '--');
INSERT INTO public.results VALUES (2, 1, 'efx', 'charity', 3, 2, 'solved', true, 0, 0, 'tiny', NULL, 2e-05, false, '0.1.0', 1797745290.335143, NULL, '{"n":3,"m":2,"used":["tiny"]}', 'uu');
INSERT INTO public.results VALUES (3, 1, 'ef', 'charity', 7, 12, 'solved', true, 0, 0, 'tiny', NULL, 2.9e-05, false, '0.1.0', 1797745290.335143, NULL, '{"n":7,"m":12,"used":["tiny"]}', 'uvuvuvuvvvuv');
INSERT INTO public.results VALUES (4, 1, 'efx', 'charity', 7, 12, 'solved', true, 0, 0, 'tiny', NULL, 1.9e-05, false, '0.1.0', 1797745290.335143, NULL, '{"n":7,"m":12,"used":["tiny"]}', 'uvuvuvuvvvuv');
INSERT INTO public.results VALUES (5, 1, 'ef', 'charity', 7, 6, 'solved', false, 6, 6, 'tiny', NULL, 1.2e-05, false, '0.1.0', 1797745290.335143, NULL, '{"n":7,"m":6,"used":["tiny"]}', '------');
INSERT INTO public.results VALUES (6, 1, 'efx', 'charity', 7, 6, 'solved', true, 0, 0, 'tiny', NULL, 1.2e-05, false, '0.1.0', 1797745290.335143, NULL, '{"n":7,"m":6,"used":["tiny"]}', 'vvvvuu');
INSERT INTO public.results VALUES (7, 2, 'ef', 'charity', 5, 7, 'timeout', NULL, 7, 0, NULL, NULL, 0, false, '0.1.0', 1797745290.43464, NULL, '{"n":5,"m":7}', '-------');
INSERT INTO public.results VALUES (8, 2, 'ef', 'charity', 5, 6, 'timeout', NULL, 6, 0, NULL, NULL, 0, false, '0.1.0', 1797745290.43464, NULL, '{"n":5,"m":6}', '------');
INSERT INTO public.results VALUES (9, 3, 'ef', 'exists', 4, 7, 'cancelled', NULL, NULL, 0, NULL, NULL, 0, false, '0.1.0', 1797745290.506324, NULL, '{"n":4,"m":7}', NULL);
INSERT INTO public.results VALUES (10, 3, 'ef', 'exists', 7, 8, 'cancelled', NULL, NULL, 0, NULL, NULL, 0, false, '0.1.0', 1797745290.506324, NULL, '{"n":7,"m":8}', NULL);
INSERT INTO public.workers VALUES ('here', 'test', 0, 1, NULL, 0, 1797745290.66851, 1797745350.66851);
SELECT pg_catalog.setval('public.batches_id_seq', 5, true);
SELECT pg_catalog.setval('public.joins_id_seq', 1, false);
SELECT pg_catalog.setval('public.leases_id_seq', 4, true);
ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_key PRIMARY KEY (id);
ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_name_unique UNIQUE (name);
ALTER TABLE ONLY public.checkpoints
    ADD CONSTRAINT checkpoints_key PRIMARY KEY (job_id, part);
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_key PRIMARY KEY (join_id, number);
ALTER TABLE ONLY public.counters
    ADD CONSTRAINT counters_key PRIMARY KEY (id);
ALTER TABLE ONLY public.fairorient_version
    ADD CONSTRAINT fairorient_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.instances
    ADD CONSTRAINT instances_key PRIMARY KEY (id);
ALTER TABLE ONLY public.job_metadata
    ADD CONSTRAINT job_metadata_key PRIMARY KEY (job_id, key);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_key PRIMARY KEY (id);
ALTER TABLE ONLY public.join_data
    ADD CONSTRAINT join_data_key PRIMARY KEY (join_id, role, number, part);
ALTER TABLE ONLY public.joins
    ADD CONSTRAINT joins_key PRIMARY KEY (id);
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT leases_key PRIMARY KEY (id);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT queue_key PRIMARY KEY (job_id);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_key PRIMARY KEY (job_id);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_key PRIMARY KEY (name);
CREATE INDEX batches_unfinished ON public.batches USING btree (id) WHERE (pending > 0);
CREATE INDEX instances_by_fingerprint ON public.instances USING btree (fingerprint);
CREATE INDEX job_metadata_by_number ON public.job_metadata USING btree (batch_id, key, number, job_id) WHERE (number IS NOT NULL);
CREATE INDEX job_metadata_by_text ON public.job_metadata USING btree (batch_id, key, text, job_id) WHERE (text IS NOT NULL);
CREATE INDEX jobs_by_batch ON public.jobs USING btree (batch_id, id);
CREATE UNIQUE INDEX jobs_once ON public.jobs USING btree (instance_id, fingerprint);
CREATE INDEX queue_by_lease ON public.queue USING btree (lease_id) WHERE (lease_id IS NOT NULL);
CREATE INDEX queue_waiting ON public.queue USING btree (batch_id, alone, job_id) WHERE (lease_id IS NULL);
CREATE INDEX results_by_batch ON public.results USING btree (batch_id, job_id);
CREATE INDEX results_by_charity ON public.results USING btree (batch_id, charity, job_id);
CREATE INDEX results_by_fairness ON public.results USING btree (batch_id, fairness, job_id);
CREATE INDEX results_by_m ON public.results USING btree (batch_id, m, job_id);
CREATE INDEX results_by_method ON public.results USING btree (batch_id, method, job_id);
CREATE INDEX results_by_n ON public.results USING btree (batch_id, n, job_id);
CREATE INDEX results_by_orientation_exists ON public.results USING btree (batch_id, orientation_exists, job_id);
CREATE INDEX results_by_seconds ON public.results USING btree (batch_id, seconds, job_id);
CREATE INDEX results_by_status ON public.results USING btree (batch_id, status, job_id);
CREATE INDEX results_by_width ON public.results USING btree (batch_id, width, job_id);
CREATE INDEX results_lacking_efx ON public.results USING btree (batch_id, job_id) WHERE (((fairness || ''::text) = 'efx'::text) AND (COALESCE(orientation_exists, false) = false));
CREATE INDEX results_lacking_efx_by_m ON public.results USING btree (batch_id, m, job_id) WHERE (((fairness || ''::text) = 'efx'::text) AND (COALESCE(orientation_exists, false) = false));
CREATE INDEX results_lacking_efx_by_n ON public.results USING btree (batch_id, n, job_id) WHERE (((fairness || ''::text) = 'efx'::text) AND (COALESCE(orientation_exists, false) = false));
ALTER TABLE ONLY public.checkpoints
    ADD CONSTRAINT checkpoints_job_id_exists FOREIGN KEY (job_id) REFERENCES public.queue(job_id) ON DELETE CASCADE;
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_join_id_exists FOREIGN KEY (join_id) REFERENCES public.joins(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.job_metadata
    ADD CONSTRAINT job_metadata_job_id_exists FOREIGN KEY (job_id) REFERENCES public.jobs(id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_batch_id_exists FOREIGN KEY (batch_id) REFERENCES public.batches(id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_instance_id_exists FOREIGN KEY (instance_id) REFERENCES public.instances(id);
ALTER TABLE ONLY public.join_data
    ADD CONSTRAINT join_data_join_id_exists FOREIGN KEY (join_id) REFERENCES public.joins(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.joins
    ADD CONSTRAINT joins_lease_id_exists FOREIGN KEY (lease_id) REFERENCES public.leases(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT leases_batch_id_exists FOREIGN KEY (batch_id) REFERENCES public.batches(id);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT queue_job_id_exists FOREIGN KEY (job_id) REFERENCES public.jobs(id);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT queue_lease_id_exists FOREIGN KEY (lease_id) REFERENCES public.leases(id);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_job_id_exists FOREIGN KEY (job_id) REFERENCES public.jobs(id);
