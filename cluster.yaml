# A Ray cluster for Skerry on AWS: a small on-demand head, and spot workers that come and go.
# It has not been launched on a cloud. Read docs/guides/cluster.md first, and run `ray up cluster.yaml`
# from the top of this checkout.
cluster_name: skerry
max_workers: 32
upscaling_speed: 8.0
idle_timeout_minutes: 3

provider:
  type: aws
  region: eu-west-1
  cache_stopped_nodes: false
  # Ray's own security group admits SSH and the cluster's nodes, and nothing else. Credentials
  # come from your AWS configuration, and Ray makes the key pair.

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    # Its cores are for the driver, and its disk holds the results.
    resources: {CPU: 0}
    node_config:
      InstanceType: m7i.xlarge
      # Canonical's current Ubuntu 24.04, in whichever region.
      ImageId: &image resolve:ssm:/aws/service/canonical/ubuntu/server/24.04/stable/current/amd64/hvm/ebs-gp3/ami-id
      BlockDeviceMappings:
        - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 100, VolumeType: gp3, Encrypted: true}}
  spot:
    min_workers: 0
    max_workers: 32
    resources: {CPU: 64}
    node_config:
      InstanceType: c7a.16xlarge
      ImageId: *image
      InstanceMarketOptions: {MarketType: spot}
      BlockDeviceMappings:
        - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 30, VolumeType: gp3, Encrypted: true}}

file_mounts:
  ~/skerry: .
rsync_exclude: ["**/.git", "**/.git/**", "**/.venv*", "**/results", "**/.env"]
rsync_filter: [.gitignore]

# The head makes the cluster's token, and the autoscaler copies it to each worker over SSH.
cluster_synced_files: [~/.ray]

setup_commands:
  - sudo apt-get -o DPkg::Lock::Timeout=300 update
  - sudo apt-get -o DPkg::Lock::Timeout=300 install -y python3-venv
  - python3 -m venv ~/venv
  - cd ~/skerry && ~/venv/bin/pip install -c constraints.txt -e '.[cluster]'
  # Before the line at which a shell that is not interactive stops reading.
  - grep -q RAY_AUTH_MODE ~/.bashrc || sed -i '1i export PATH=~/venv/bin:$PATH RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0' ~/.bashrc

head_setup_commands:
  - ~/venv/bin/pip install boto3
  - mkdir -p ~/.ray && (umask 077; [ -s ~/.ray/auth_token ] || openssl rand -hex 32 > ~/.ray/auth_token)

head_start_ray_commands:
  - ray stop
  - ulimit -n 65536; ray start --head --port=6379 --dashboard-host=127.0.0.1 --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - ulimit -n 65536; ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
