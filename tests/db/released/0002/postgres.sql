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
CREATE TABLE public.bounds (
    job_id bigint NOT NULL,
    seconds double precision NOT NULL,
    lower_bound integer NOT NULL,
    charity integer,
    value text,
    bound text
);
CREATE TABLE public.certificates (
    job_id bigint NOT NULL,
    piece integer NOT NULL,
    data bytea NOT NULL
);
CREATE TABLE public.checkpoints (
    job_id bigint NOT NULL,
    piece integer NOT NULL,
    data bytea NOT NULL
);
CREATE TABLE public.chunks (
    round_id bigint NOT NULL,
    number integer NOT NULL,
    lease_id bigint,
    computed_by text
);
CREATE TABLE public.counters (
    id bigint NOT NULL,
    last_instance bigint DEFAULT '0'::bigint NOT NULL,
    last_job bigint DEFAULT '0'::bigint NOT NULL
);
CREATE TABLE public.decompositions (
    id bigint NOT NULL,
    batch_id bigint NOT NULL,
    content text NOT NULL
);
CREATE SEQUENCE public.decompositions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.decompositions_id_seq OWNED BY public.decompositions.id;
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
    memory_limit double precision,
    question text,
    threads integer DEFAULT 1 NOT NULL,
    seed integer DEFAULT 0 NOT NULL,
    decomposition_id bigint,
    prove boolean DEFAULT false NOT NULL,
    fresh boolean DEFAULT false NOT NULL
);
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
    step_size double precision DEFAULT '1'::double precision NOT NULL,
    seconds_left double precision,
    seconds double precision DEFAULT '0'::double precision NOT NULL,
    turn_at double precision DEFAULT '0'::double precision NOT NULL,
    suspended boolean DEFAULT false NOT NULL,
    progressed boolean DEFAULT false NOT NULL,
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
    sides text,
    details text,
    edition integer DEFAULT 1 NOT NULL,
    seconds double precision DEFAULT '0'::double precision NOT NULL,
    strikes double precision DEFAULT '0'::double precision NOT NULL,
    suspect boolean DEFAULT false NOT NULL,
    least_turn double precision DEFAULT '0'::double precision NOT NULL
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
    details text,
    value text,
    value_head text COLLATE pg_catalog."C",
    value_tail text COLLATE pg_catalog."C",
    edition integer DEFAULT 1 NOT NULL,
    certified boolean DEFAULT false NOT NULL,
    uncertified text,
    CONSTRAINT results_bounds CHECK ((lower_bound <= charity)),
    CONSTRAINT results_status CHECK (((status = 'solved'::text) OR (status = 'timeout'::text) OR (status = 'memout'::text) OR (status = 'failed'::text) OR (status = 'cancelled'::text)))
);
CREATE TABLE public.round_data (
    round_id bigint NOT NULL,
    role text NOT NULL,
    number integer NOT NULL,
    piece integer NOT NULL,
    data bytea NOT NULL
);
CREATE TABLE public.rounds (
    id bigint NOT NULL,
    lease_id bigint NOT NULL,
    version text NOT NULL
);
CREATE SEQUENCE public.rounds_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.rounds_id_seq OWNED BY public.rounds.id;
CREATE TABLE public.workers (
    name text NOT NULL,
    machine text NOT NULL,
    pid integer NOT NULL,
    processes integer NOT NULL,
    batch_id bigint,
    started_at double precision NOT NULL,
    seen_at double precision NOT NULL,
    expires_at double precision NOT NULL,
    default_time_limit double precision,
    max_time_limit double precision,
    default_memory_limit double precision,
    max_memory_limit double precision,
    governs boolean DEFAULT false NOT NULL
);
ALTER TABLE ONLY public.batches ALTER COLUMN id SET DEFAULT nextval('public.batches_id_seq'::regclass);
ALTER TABLE ONLY public.decompositions ALTER COLUMN id SET DEFAULT nextval('public.decompositions_id_seq'::regclass);
ALTER TABLE ONLY public.leases ALTER COLUMN id SET DEFAULT nextval('public.leases_id_seq'::regclass);
ALTER TABLE ONLY public.rounds ALTER COLUMN id SET DEFAULT nextval('public.rounds_id_seq'::regclass);
INSERT INTO public.batches VALUES (2, 'chores', 'open', 0, 1798178864.752214, 1798178872.403149, 32, 0, 2, 0, 0, 2, 0, 0, 0, 0);
INSERT INTO public.batches VALUES (1, 'goals', 'open', 0, 1798178864.71866, 1798178872.694541, 80, 0, 18, 0, 0, 18, 0, 0, 0, 0);
INSERT INTO public.batches VALUES (4, 'timed out', 'open', 0, 1798178872.96052, 1798178873.005233, 5000, 0, 1, 0, 0, 0, 1, 0, 0, 0);
INSERT INTO public.batches VALUES (3, 'certifying', 'open', 0, 1798178864.765501, 1798178872.572162, 32, 0, 2, 2, 0, 0, 0, 0, 0, 0);
INSERT INTO public.batches VALUES (5, 'queued', 'open', 1, 1798178873.111343, 1798178873.134849, 8, 0, 9, 9, 0, 0, 0, 0, 0, 0);
INSERT INTO public.certificates VALUES (1, 0, '\x785e2d8dcd0a83301084ef7d8c392f68e2cd5709a1c4b84a20ec42a29452faee6e8b978f61989f0f78ddb9630e01490484454113b948e12f91df06374c3763246ca934e16e2df0667ed517b7e7a2a7ac983d415b6139d251546c58ce5ae9076be6aa9d2d149c7d8ce4e3f77101b8fe2728');
INSERT INTO public.certificates VALUES (2, 0, '\x785e458c410a80300c04ef3e63cf01156ffd4a29d26a948224d02a2ae2df2d2278191696990b3cce9c61ac8517012128a8a3d6917d2786b3a0adbb8fce11261f93702e16783acab1e8cea90fbac908d310344596d5af51a594ffb0bbab073b412198');
INSERT INTO public.certificates VALUES (3, 0, '\x785e458c410a80300c04ef3e63cf012ddefc4a295235958224d05644c4bf5b44f0322c2c331778593963b0165e048449413d1947f69d98cf0ad3f61f9d23041f9370ae1638987a6c7a701a27dd65c1d011344596e24b54a9e53feceee6012e382151');
INSERT INTO public.certificates VALUES (7, 0, '\x785e1d8b410a84301004effb8c3ef7c1b8b77c258425ea2881300389b288f87783b782aaba20cb260d3e0424551093810387c8f022e613747431126bca55a5f51ab27655ec2ff537d9a10bbc23ac66d13dedd9145e8f52fa5dac49b7e1cb31de9f075509227f');
INSERT INTO public.certificates VALUES (19, 0, '\x785e0d8c3b0a803010057b8fb1f50b24c62a570941fcac1a902c444541bcbb0baf98e2cdbcc4f3ca0785181d5a189d4b882dbc023a450f070be353022d43ae850fbd132f8f9936a9ea8276b9b9f6a35c65a660415233977338b3142d3b8df9f4353f800a200c');
INSERT INTO public.certificates VALUES (20, 0, '\x785e0d8cc10a80201005ef7dc69e9f90d9a95f1109c3350471c18a82e8df5b98c31c867989d3ce072dde5b4c308a0df0139c0a6655078b11c68500cab1f4c687e6c4f931b1560255b9b9af9b5c2dd13282a4176e673c8b34dd5a3db9f00d3f138d1ec1');
INSERT INTO public.certificates VALUES (10, 0, '\x785e6d4ecb0a02310cbcfb1939cfc16e777dfd4a2952ddac144a036d973d88ff6eaa1e251026c33cf2249e1f5ce9e29cc1d0c7c30db030308a2cc61f3776e6c3755d471e14aba4d07856fba4e71262c95c358d782150928dcbf5266b56c504921239b7d0a26475e43525fc591a744f52bfa938ea07bdf1843dce38c0fad7ee0d64ed355b');
INSERT INTO public.certificates VALUES (11, 0, '\x785e2d8d4b0ac3300c44f73986d6b3a81377d3ab18531ca21443b0c0766921e4ee9142d066f498cf4ebc7cb8d12b0487d12e228c98e0e0544df037f3462e663e5311949b6ca9f3a2f1a7be6bcab570d336e2f54fa04d7e5cdfb37c8b5a1e20a9994b4f3d4bd188155d03f1184ee75726ae');
INSERT INTO public.certificates VALUES (12, 0, '\x785e2d8dcb0a84300c45f7f31959df85f5b1f1574a910e462948036dc585ccbf4f2292cdcde13e6ee275e74ab3f70ebd5d80ef31c0c1a91a30be6c34f230f3990aa054e5888d578d4ffa6e3195cc55db883747a0432e2ecb57ceac960e2425716eb125c91ab1a26720fc3e7fda952667');
INSERT INTO public.certificates VALUES (16, 0, '\x785e354c3b0ac3300cdd7b0ccd6f889374c9558c296ea3148390c076e8507af7a8a49ddeffbd89d727375a620c183160488823a61f9b302320b8f7c533fdf712a83493dc79f5f9d5e5964b556efe46bc1148ecc5f576b75dbd1140560b6bcfbd98d2a2bb08e821d6ce3de6f4b91c0b1c29f3');
INSERT INTO public.counters VALUES (752643690, 7, 32);
INSERT INTO public.fairorient_version VALUES ('0002');
INSERT INTO public.instances VALUES (1, 3770983519730636628, 3, 2, '{"edges":[["ann","bo",3,1],["bo","cy","1/3","1/3"]]}');
INSERT INTO public.instances VALUES (2, -4122434459365612206, 5, 5, '{"edges":[[1,2,2,2],[2,3,1,1],[3,4,2,2],[4,1,1,1],[1,2,1,1]],"isolated":[5]}');
INSERT INTO public.instances VALUES (3, -1543977655400492393, 3, 3, '{"edges":[[1,2,-2,-1],[2,3,-1,4],[3,1,0,-3]]}');
INSERT INTO public.instances VALUES (4, -1806791571327717756, 5, 7, '{"edges":[[2,0,7,7],[3,4,3,1],[3,0,6,6],[4,0,7,4],[1,0,5,0],[0,4,10,8],[0,3,10,3]]}');
INSERT INTO public.instances VALUES (5, -5583681214155243118, 5, 6, '{"edges":[[4,1,7,7],[4,1,5,3],[5,1,7,4],[0,3,8,10],[0,1,10,4],[0,5,5,8]]}');
INSERT INTO public.instances VALUES (6, 4177237132411406875, 4, 7, '{"edges":[[0,1,2,10],[2,1,9,3],[0,2,10,2],[3,2,6,8],[2,3,7,8],[2,0,0,5],[3,1,6,6]]}');
INSERT INTO public.instances VALUES (7, 1457057205536736042, 4, 4, '{"edges":[[1,2,2,1],[2,3,1,1],[3,1,0,5],[3,4,1,1]]}');
INSERT INTO public.job_metadata VALUES (1, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (2, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (3, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (4, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (5, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (6, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (7, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (8, 'p', 1, 0.1, NULL);
INSERT INTO public.job_metadata VALUES (9, 'p', 1, 0.1, NULL);
INSERT INTO public.jobs VALUES (1, 1, 1, -8089364143130121069, 'path', '{"p":0.1}', 'ef', 'charity', 'auto', NULL, NULL, 'ef charity auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (10, 1, 2, -2955890312008317000, 'square', NULL, 'ef', 'charity', 'auto', NULL, NULL, 'ef charity auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (2, 1, 1, 4030605422774175579, 'path', '{"p":0.1}', 'efx', 'charity', 'auto', NULL, NULL, 'efx charity auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (11, 1, 2, 7974125622416665712, 'square', NULL, 'efx', 'charity', 'auto', NULL, NULL, 'efx charity auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (3, 1, 1, 1632682952768109545, 'path', '{"p":0.1}', 'ef1', 'exists', 'auto', NULL, NULL, 'ef1 exists auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (12, 1, 2, 5759588497784541378, 'square', NULL, 'ef1', 'exists', 'auto', NULL, NULL, 'ef1 exists auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (4, 1, 1, 5551251073191699254, 'path', '{"p":0.1}', 'efx-plus', 'count', 'auto', NULL, NULL, 'efx-plus count auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (13, 1, 2, 1462647572204308509, 'square', NULL, 'efx-plus', 'count', 'auto', NULL, NULL, 'efx-plus count auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (5, 1, 1, 2279974175752291096, 'path', '{"p":0.1}', 'efx', 'welfare', 'auto', NULL, NULL, 'efx welfare auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (14, 1, 2, 5107723168853534771, 'square', NULL, 'efx', 'welfare', 'auto', NULL, NULL, 'efx welfare auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (6, 1, 1, -3048420347350820497, 'path', '{"p":0.1}', 'ef', 'subsidy', 'auto', NULL, NULL, 'ef subsidy auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (15, 1, 2, -8289004170453749180, 'square', NULL, 'ef', 'subsidy', 'auto', NULL, NULL, 'ef subsidy auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (7, 1, 1, -2512632998493480636, 'path', '{"p":0.1}', 'ef', 'always', 'auto', NULL, NULL, 'ef always auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (16, 1, 2, -8906137787731496337, 'square', NULL, 'ef', 'always', 'auto', NULL, NULL, 'ef always auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (8, 1, 1, -8505898791533271100, 'path', '{"p":0.1}', 'efx', 'always', 'auto', NULL, NULL, 'efx always auto values=1,2 symmetric', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (17, 1, 2, -3408480160465842961, 'square', NULL, 'efx', 'always', 'auto', NULL, NULL, 'efx always auto values=1,2 symmetric', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (9, 1, 1, 6188478499819715168, 'path', '{"p":0.1}', 'efx', 'sweep', 'auto', NULL, NULL, 'efx sweep auto values=0,0.5', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (18, 1, 2, 911903262279389515, 'square', NULL, 'efx', 'sweep', 'auto', NULL, NULL, 'efx sweep auto values=0,0.5', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (19, 2, 3, -7401297871165159273, 'chores', NULL, 'efx-chores', 'charity', 'sat', NULL, NULL, 'efx-chores charity sat', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (20, 2, 3, 3931846671688523532, 'chores', NULL, 'efx-all', 'charity', 'sat', NULL, NULL, 'efx-all charity sat', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (23, 4, 6, -1946696739565174892, 'tiny0', NULL, 'ef', 'charity', 'auto', 1, NULL, 'ef charity auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (21, 3, 4, 4148149090332206595, 'tiny0', NULL, 'ef', 'charity', 'auto', NULL, NULL, 'ef charity auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (22, 3, 5, 9057651966141925326, 'tiny1', NULL, 'ef', 'charity', 'auto', NULL, NULL, 'ef charity auto', 1, 0, NULL, true, false);
INSERT INTO public.jobs VALUES (24, 5, 7, -5981769125772420064, 'kite', NULL, 'ef', 'charity', 'auto', NULL, NULL, 'ef charity auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (25, 5, 7, -7019658889584295539, 'kite', NULL, 'efx', 'charity', 'auto', NULL, NULL, 'efx charity auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (26, 5, 7, -9097126027629717749, 'kite', NULL, 'ef1', 'exists', 'auto', NULL, NULL, 'ef1 exists auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (27, 5, 7, -738966091713851871, 'kite', NULL, 'efx-plus', 'count', 'auto', NULL, NULL, 'efx-plus count auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (28, 5, 7, 7119928550407704103, 'kite', NULL, 'efx', 'welfare', 'auto', NULL, NULL, 'efx welfare auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (29, 5, 7, 761454482391611479, 'kite', NULL, 'ef', 'subsidy', 'auto', NULL, NULL, 'ef subsidy auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (30, 5, 7, 993436004187491921, 'kite', NULL, 'ef', 'always', 'auto', NULL, NULL, 'ef always auto', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (31, 5, 7, -7156923660381277526, 'kite', NULL, 'efx', 'always', 'auto', NULL, NULL, 'efx always auto values=1,2 symmetric', 1, 0, NULL, false, false);
INSERT INTO public.jobs VALUES (32, 5, 7, 3050282665755799082, 'kite', NULL, 'efx', 'sweep', 'auto', NULL, NULL, 'efx sweep auto values=0,0.5', 1, 0, NULL, false, false);
INSERT INTO public.leases VALUES (7, 'pack', 5, NULL, 8, 'here', 'here:1', 1798178873.143003, 1798178872.143003, NULL, NULL, 1, NULL, 0, 1798178873.143003, false, false);
INSERT INTO public.queue VALUES (21, 3, 7, 0, NULL, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (22, 3, 6, 0, NULL, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (32, 5, 4, 0, NULL, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (24, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (25, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (26, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (27, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (28, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (29, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (30, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.queue VALUES (31, 5, 4, 0, 7, 0, 0, NULL, NULL, 1, 0, 0, false, 0);
INSERT INTO public.results VALUES (1, 1, 'ef', 'charity', 3, 2, 'solved', false, 2, 2, 'tiny', NULL, 4e-05, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2,"used":["tiny"]}', '--', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (2, 1, 'efx', 'charity', 3, 2, 'solved', true, 0, 0, 'tiny', NULL, 1.8e-05, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2,"used":["tiny"]}', 'uu', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (3, 1, 'ef1', 'exists', 3, 2, 'solved', true, 0, 0, 'tiny', NULL, 1.3e-05, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2,"used":["tiny"]}', 'uu', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (7, 1, 'ef', 'always', 3, 2, 'solved', NULL, NULL, 0, 'sampling', NULL, 0.005387, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2}', NULL, '{"always":false,"counterexample":[["ann","bo",0,0],["bo","cy",1,1]]}', NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (4, 1, 'efx-plus', 'count', 3, 2, 'solved', true, 0, 0, 'tiny', NULL, 4.8e-05, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2,"used":["tiny"]}', 'uu', '{"value":4}', '4', 'b1140', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (5, 1, 'efx', 'welfare', 3, 2, 'solved', true, 0, 0, 'tiny', NULL, 0.000297, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2,"used":["tiny"]}', 'uu', '{"value":{"$exact":"10/3"},"bound":{"$exact":"10/3"},"unconstrained":{"$exact":"10/3"}}', '10/3', 'b113eecf', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (6, 1, 'ef', 'subsidy', 3, 2, 'solved', false, 0, 0, 'tiny', NULL, 0.000234, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2,"used":["tiny"]}', 'uu', '{"value":{"$exact":"5/3"},"payments":[["ann",0],["bo",{"$exact":"2/3"}],["cy",1]],"bound":{"$exact":"5/3"},"exists":false}', '5/3', 'b111eee1120', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (8, 1, 'efx', 'always', 3, 2, 'solved', NULL, NULL, 0, 'rankings', NULL, 0.000963, false, '0.1.0', 1798178872.338654, NULL, '{"n":3,"m":2,"lemmas":1}', NULL, '{"always":true,"counterexample":null}', NULL, NULL, NULL, 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (19, 2, 'efx-chores', 'charity', 3, 3, 'solved', true, 0, 0, 'sat', NULL, 0.003249, false, '0.1.0', 1798178872.53386, NULL, '{"n":3,"m":3}', 'uvu', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (20, 2, 'efx-all', 'charity', 3, 3, 'solved', true, 0, 0, 'sat', NULL, 0.007478, false, '0.1.0', 1798178872.53386, NULL, '{"n":3,"m":3}', 'uvu', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (21, 3, 'ef', 'charity', 5, 7, 'solved', true, 0, 0, 'tiny', NULL, 1.3e-05, false, '0.1.0', 1798178872.60388, NULL, '{"n":5,"m":7,"used":["tiny"]}', 'uvuvuvu', NULL, NULL, NULL, NULL, 2, false, NULL);
INSERT INTO public.results VALUES (22, 3, 'ef', 'charity', 5, 6, 'solved', true, 0, 0, 'tiny', NULL, 6e-06, false, '0.1.0', 1798178872.60388, NULL, '{"n":5,"m":6,"used":["tiny"]}', 'uvvvuv', NULL, NULL, NULL, NULL, 2, false, NULL);
INSERT INTO public.results VALUES (9, 1, 'efx', 'sweep', 3, 2, 'solved', NULL, NULL, 0, 'sweep', NULL, 0.000684, false, '0.1.0', 1798178872.671875, NULL, '{"n":3,"m":2,"valuations":16,"valuations_counted":16}', NULL, '{"histogram":{"0":16},"value":0,"counterexample":null}', '0', 'b1100', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (13, 1, 'efx-plus', 'count', 5, 5, 'solved', true, 0, 0, 'tiny', NULL, 3e-05, false, '0.1.0', 1798178872.671875, NULL, '{"n":5,"m":5,"used":["tiny"]}', 'uuuuv', '{"value":16}', '16', 'b12100', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (10, 1, 'ef', 'charity', 5, 5, 'solved', false, 5, 5, 'tiny', NULL, 1e-05, false, '0.1.0', 1798178872.671875, NULL, '{"n":5,"m":5,"used":["tiny"]}', '-----', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (11, 1, 'efx', 'charity', 5, 5, 'solved', true, 0, 0, 'tiny', NULL, 8e-06, false, '0.1.0', 1798178872.671875, NULL, '{"n":5,"m":5,"used":["tiny"]}', 'uuuuv', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (12, 1, 'ef1', 'exists', 5, 5, 'solved', true, 0, 0, 'tiny', NULL, 6e-06, false, '0.1.0', 1798178872.671875, NULL, '{"n":5,"m":5,"used":["tiny"]}', 'uuuuv', NULL, NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (14, 1, 'efx', 'welfare', 5, 5, 'solved', true, 0, 0, 'tiny', NULL, 0.000469, false, '0.1.0', 1798178872.723109, NULL, '{"n":5,"m":5,"used":["tiny"]}', 'uuuuv', '{"value":7,"bound":7,"unconstrained":7}', '7', 'b1170', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (15, 1, 'ef', 'subsidy', 5, 5, 'solved', false, 0, 0, 'tiny', NULL, 0.000224, false, '0.1.0', 1798178872.723109, NULL, '{"n":5,"m":5,"used":["tiny"]}', 'uuuuv', '{"value":2,"payments":[[1,0],[2,0],[3,0],[4,1],[5,1]],"bound":2,"exists":false}', '2', 'b1120', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (17, 1, 'efx', 'always', 5, 5, 'solved', NULL, NULL, 0, 'sweep', NULL, 0.000617, false, '0.1.0', 1798178872.723109, NULL, '{"n":5,"m":5}', NULL, '{"always":true,"counterexample":null}', NULL, NULL, NULL, 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (18, 1, 'efx', 'sweep', 5, 5, 'solved', NULL, NULL, 0, 'sweep', NULL, 0.000247, false, '0.1.0', 1798178872.723109, NULL, '{"n":5,"m":5,"valuations":1024,"valuations_counted":1024}', NULL, '{"histogram":{"0":1024},"value":0,"counterexample":null}', '0', 'b1100', '', 2, false, 'answers of this kind have none; certificates cover the goal charity, a yes or a no of exists, a counterexample of always, and a count or welfare that finds no fair orientation');
INSERT INTO public.results VALUES (16, 1, 'ef', 'always', 5, 5, 'solved', NULL, NULL, 0, 'sampling', NULL, 0.001776, false, '0.1.0', 1798178872.723109, NULL, '{"n":5,"m":5}', NULL, '{"always":false,"counterexample":[[1,2,0,0],[2,3,0,0],[3,4,1,1],[4,1,0,0],[1,2,0,0]]}', NULL, NULL, NULL, 2, true, NULL);
INSERT INTO public.results VALUES (23, 4, 'ef', 'charity', 4, 7, 'timeout', NULL, 7, 0, NULL, NULL, 1, false, '0.1.0', 1798178873.05924, NULL, '{"n":4,"m":7}', '-------', NULL, NULL, NULL, NULL, 2, false, NULL);
INSERT INTO public.workers VALUES ('here', 'test', 0, 1, NULL, 0, 1798178873.126051, 1798178933.126051, NULL, NULL, NULL, NULL, false);
SELECT pg_catalog.setval('public.batches_id_seq', 5, true);
SELECT pg_catalog.setval('public.decompositions_id_seq', 1, false);
SELECT pg_catalog.setval('public.leases_id_seq', 7, true);
SELECT pg_catalog.setval('public.rounds_id_seq', 1, false);
ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_key PRIMARY KEY (id);
ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_name_unique UNIQUE (name);
ALTER TABLE ONLY public.bounds
    ADD CONSTRAINT bounds_key PRIMARY KEY (job_id, seconds);
ALTER TABLE ONLY public.certificates
    ADD CONSTRAINT certificates_key PRIMARY KEY (job_id, piece);
ALTER TABLE ONLY public.checkpoints
    ADD CONSTRAINT checkpoints_key PRIMARY KEY (job_id, piece);
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_key PRIMARY KEY (round_id, number);
ALTER TABLE ONLY public.counters
    ADD CONSTRAINT counters_key PRIMARY KEY (id);
ALTER TABLE ONLY public.decompositions
    ADD CONSTRAINT decompositions_key PRIMARY KEY (id);
ALTER TABLE ONLY public.fairorient_version
    ADD CONSTRAINT fairorient_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.instances
    ADD CONSTRAINT instances_key PRIMARY KEY (id);
ALTER TABLE ONLY public.job_metadata
    ADD CONSTRAINT job_metadata_key PRIMARY KEY (job_id, key);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_key PRIMARY KEY (id);
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT leases_key PRIMARY KEY (id);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT queue_key PRIMARY KEY (job_id);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_key PRIMARY KEY (job_id);
ALTER TABLE ONLY public.round_data
    ADD CONSTRAINT round_data_key PRIMARY KEY (round_id, role, number, piece);
ALTER TABLE ONLY public.rounds
    ADD CONSTRAINT rounds_key PRIMARY KEY (id);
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
CREATE INDEX results_by_value ON public.results USING btree (batch_id, value_head, job_id) WHERE (value_head IS NOT NULL);
CREATE INDEX results_by_width ON public.results USING btree (batch_id, width, job_id);
CREATE INDEX results_certified ON public.results USING btree (batch_id, job_id) WHERE certified;
CREATE INDEX results_lacking_efx ON public.results USING btree (batch_id, job_id) WHERE (((fairness || ''::text) = 'efx'::text) AND (COALESCE(orientation_exists, false) = false));
CREATE INDEX results_lacking_efx_by_m ON public.results USING btree (batch_id, m, job_id) WHERE (((fairness || ''::text) = 'efx'::text) AND (COALESCE(orientation_exists, false) = false));
CREATE INDEX results_lacking_efx_by_n ON public.results USING btree (batch_id, n, job_id) WHERE (((fairness || ''::text) = 'efx'::text) AND (COALESCE(orientation_exists, false) = false));
ALTER TABLE ONLY public.bounds
    ADD CONSTRAINT bounds_job_id_exists FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.certificates
    ADD CONSTRAINT certificates_job_id_exists FOREIGN KEY (job_id) REFERENCES public.results(job_id) ON DELETE CASCADE;
ALTER TABLE ONLY public.checkpoints
    ADD CONSTRAINT checkpoints_job_id_exists FOREIGN KEY (job_id) REFERENCES public.queue(job_id) ON DELETE CASCADE;
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_round_id_exists FOREIGN KEY (round_id) REFERENCES public.rounds(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.decompositions
    ADD CONSTRAINT decompositions_batch_id_exists FOREIGN KEY (batch_id) REFERENCES public.batches(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.job_metadata
    ADD CONSTRAINT job_metadata_job_id_exists FOREIGN KEY (job_id) REFERENCES public.jobs(id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_batch_id_exists FOREIGN KEY (batch_id) REFERENCES public.batches(id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_instance_id_exists FOREIGN KEY (instance_id) REFERENCES public.instances(id);
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT leases_batch_id_exists FOREIGN KEY (batch_id) REFERENCES public.batches(id);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT queue_job_id_exists FOREIGN KEY (job_id) REFERENCES public.jobs(id);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT queue_lease_id_exists FOREIGN KEY (lease_id) REFERENCES public.leases(id);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_job_id_exists FOREIGN KEY (job_id) REFERENCES public.jobs(id);
ALTER TABLE ONLY public.round_data
    ADD CONSTRAINT round_data_round_id_exists FOREIGN KEY (round_id) REFERENCES public.rounds(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.rounds
    ADD CONSTRAINT rounds_lease_id_exists FOREIGN KEY (lease_id) REFERENCES public.leases(id) ON DELETE CASCADE;
