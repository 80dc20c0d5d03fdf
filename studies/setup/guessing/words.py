"""The words that people head their columns with. Each entry is a pattern for one word."""

import re


def any_of(*groups: str) -> re.Pattern[str]:
    return re.compile(f"(?:{'|'.join(' '.join(groups).split())})(?:e?s)?\\d*")


_MODEL_METRICS = """
    acc accuracy accuracies loss err error mse rmse nrmse mae mape smape wape msle rmsle mbe rmsd
    r2 rsq rsquared f1 fscore fmeasure auc auroc aupr auprc aucpr prauc rocauc roc precision
    recall sensitivity specificity mcc logloss nll elbo ppl perplexity bpb bpc bleu rouge rougel
    rougelsum meteor chrf wer cer psnr ssim lpips fid iou miou dice ndcg mrr map ap ece brier
    silhouette inertia ari nmi aic bic pearson spearman tpr fpr fnr tnr ppv npv score reward
    regret fitness sharpe sortino drawdown pnl profit cagr winrate likelihood loglik valloss
    valacc testacc trainacc
"""
_MACHINE_METRICS = """
    throughput goodput latency latencies runtime walltime elapsed speedup ipc cpi mpki amat misses
    iops [gtm]?flops [gtm]?macs ttft tpot makespan overhead utili[sz]ation p50 p9[059] jitter
"""
_LAB_METRICS = """
    yield conversion selectivity purity impurity impurities recovery removal efficiency pce titer
    titre productivity overpotential toughness roughness mrr desirability enantiomeric pdi
    encapsulation viability degradation inhibition shrinkage warpage defect wear snr
"""
_GENERAL_METRICS = """
    result outcome response objective performance resultado respuesta resposta rendimiento
    rendimento exactitud acuracia perdida erro ergebnis ausbeute genauigkeit fehler rendement
"""
RESULTS = any_of(_MODEL_METRICS, _MACHINE_METRICS, _LAB_METRICS, _GENERAL_METRICS)

# More often measured than set, but some experiments do set them.
PROPERTIES = any_of(
    """cost price quality strength hardness modulus stiffness elongation viscosity conductivity
    resistivity porosity crystallinity solubility stability activity absorbance transmittance
    turbidity gloss adhesion stress deflection deformation displacement drag lift thrust emission
    consumption biomass growth retention bandgap fwhm ee ton tof voc jsc energy memory mem vram rss
    fps tps qps return revenue success failure wins trades correct incorrect retries hit miss
    completed converged feasible valid passed correlation corr coverage gain improvement
    output metric measured observed actual achieved final best avg average mean median std stdev
    stddev sd sem variance peak ci rating spent taken used params parameters
    spread value kappa dureza resistencia costo custo festigkeit harte kosten"""
)

# After a metric's name, these make it the name of a setting: loss_weight, error_tolerance.
KNOBS = any_of(
    """weight weighting wt coef coeff coefficient lambda alpha beta gamma factor multiplier scale
    scaling threshold thresh cutoff limit cap budget tol tolerance margin penalty bonus patience
    smoothing clip clipping decay type kind mode fn func function method interval freq frequency
    every window step steps size target goal setpoint bound"""
)
# Before one, these do: target_accuracy, use_dice.
KNOBS_BEFORE = any_of(
    "use with no enable lambda alpha beta w target desired stop mixed grad gradient log"
)

COMPUTING = any_of(
    """lr learning batch batchsize bs epoch epochs layer hidden dropout momentum optimi[sz]er
    activation estimator kernel neighbou?r head embedding embd warmup thread worker core cpu gpu
    node proc cache buffer queue chunk shard replica lora seed"""
)
PHYSICAL = any_of(
    """temp temperature temperatura temperatur time tiempo tempo zeit pressure presion druck conc
    concentration concentracion ph speed velocity feed flow rpm voltage current power dose dosage
    amount loading equiv equivalent molarity ratio content volume mass thickness diameter radius
    angle length width height distance humidity"""
)
SETTINGS = any_of(
    """lr wd bs batch batchsize dropout momentum decay gamma alpha beta lambda eps epsilon seed
    epochs layers heads estimators neighbou?rs threads workers cores warmup patience subsample
    colsample hidden embedding embd dim bits stride lora optimi[sz]er activation kernel solver
    scheduler coef coeff tol threshold timeout limit budget smoothing concurrency dose dosage
    equiv loading catalyst ligand solvent additive reagent substrate model dataset algorithm
    method strategy policy architecture backbone benchmark workload material setpoint"""
)
# As often set as measured, or more so.
QUANTITIES = any_of(
    "size rate depth weight fraction frequency level number num count iter iteration step epoch"
)
COUNTS = any_of(
    """n num number no count layers passes cycles coats stages units bits thread worker core node
    replica epoch batch type code level"""
)
TIMES = any_of("time duration second sec minute ms")
# Before a word of time, these say that a clock was read: fit_time.
TIMED = any_of(
    """train training fit fitting test testing eval evaluation inference infer predict prediction
    score wall clock cpu gpu exec execution compute computation comp solve search build compile
    query epoch iter step processing run lap"""
)
# These say that it was chosen: hold time.
HELD = any_of(
    """hold holding dwell soak soaking reaction residence contact cure curing anneal annealing
    bake baking dry drying mixing stirring incubation exposure extraction sleep wait think"""
)
STATES = frozenset(
    """finished complete completed done success successful succeeded ok pass passed failed fail
    failure error crashed crash killed running pending queued scheduled pruned stopped terminated
    abandoned cancelled canceled aborted skipped planned timeout oom diverged converged keep discard
    """.split()  # noqa: SIM905
)
