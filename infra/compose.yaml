# A scheduler, workers and an S3 server on one machine. See docs/deployment.md.
name: shelfquake

x-keys: &keys
  AWS_ACCESS_KEY_ID: ${AWS_ACCESS_KEY_ID:?choose an access key}
  AWS_SECRET_ACCESS_KEY: ${AWS_SECRET_ACCESS_KEY:?choose a secret key}

x-shelfquake: &shelfquake
  image: shelfquake:0.1.0
  build: {context: .., dockerfile: infra/Dockerfile}
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  environment:
    <<: *keys
    AWS_ENDPOINT_URL: http://s3:8333
    AWS_EC2_METADATA_DISABLED: "true"

services:
  s3:
    image: chrislusf/seaweedfs:4.48
    command: [server, -s3, -dir=/data, -ip=s3, -ip.bind=s3, -master.telemetry=false]
    environment: *keys
    volumes: ["objects:/data"]
    ports: ["127.0.0.1:8333:8333"]

  # Whoever reaches port 8786 can run any code, so only the dashboard is published.
  scheduler:
    <<: *shelfquake
    command: [dask, scheduler, --host, scheduler, --dashboard-address, "scheduler:8787"]
    ports: ["127.0.0.1:8787:8787"]

  worker:
    <<: *shelfquake
    command: [dask, worker, "tcp://scheduler:8786", --interface=eth0, --nthreads=1, --memory-limit=2GiB,
              --no-dashboard, "--dashboard-address=127.0.0.1:0"]
    depends_on: [scheduler, s3]
    deploy:
      replicas: 2
      resources:
        limits: {cpus: "1", memory: 2G}

  study:
    <<: *shelfquake
    profiles: [study]
    command: [shelfquake, run, /study/study.toml, --out, "s3://shelfquake/results", --scheduler, "tcp://scheduler:8786"]
    volumes: ["${STUDY:-../workflows/examples/caspian-platform}:/study:ro"]
    depends_on: [worker]

volumes:
  objects:
