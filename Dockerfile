FROM python:3.11-slim-trixie

# The base is no older since z3's wheel for ARM64 needs glibc 2.38. scripts/check_wheels.py checks the pins against it.

ENV PYTHONUNBUFFERED=1 \
    PIP_NO_CACHE_DIR=1 \
    PIP_DISABLE_PIP_VERSION_CHECK=1 \
    FAIRORIENT_HOME=/home/fairorient/data

COPY requirements.txt /source/
RUN pip install -r /source/requirements.txt

COPY pyproject.toml README.md LICENSE /source/
COPY solvers /source/solvers
COPY db /source/db
COPY worker /source/worker
COPY api /source/api
RUN pip install --no-deps /source

RUN useradd --create-home --uid 10001 fairorient
USER 10001
WORKDIR /home/fairorient

# Kernels are compiled for the processor that builds the image. On another kind, a container compiles its own.
RUN mkdir data && python -c "from fairorient.runtime.kernels import compile_kernels; compile_kernels()"

CMD ["fairorient", "--help"]
