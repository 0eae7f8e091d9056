# For conda:  conda env create -f environment.yml && conda activate fishlab && fishlab start
name: fishlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - chardet>=7.4
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - mistune>=3
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - python-calamine>=0.3
  - scipy>=1.13
  - sympy>=1.13
  - xlrd>=2.0
  - nbval>=0.11
  - pytest>=8
  - pytest-xdist>=3.6
  - pyyaml>=6
  - pip
  - pip:
      - -e .
