using BidOrleans.Benchmarks;
using BidOrleans.Benchmarks.Kernels;
using BidOrleans.Benchmarks.Surplus;
using BidOrleans.Benchmarks.Systems;

// Every figure in the docs comes from one of these. Each takes auction logs where it can use them.
var studies = new Dictionary<string, Func<string[], Task>>
{
    ["paper"] = PaperStudy.RunAsync,
    ["auto"] = AutoStudy.RunAsync,
    ["long-tail"] = _ => ScaleStudy.RunLongTailAsync(),
    ["hard-cases"] = _ => ScaleStudy.RunHardCasesAsync(),
    ["real-values"] = ValueStudy.RunLogsAsync,
    ["drawn-markets"] = _ => ValueStudy.RunDrawnMarketsAsync(),
    ["members"] = _ => ValueStudy.RunMembersAsync(),
    ["budgets"] = BudgetStudy.RunAsync,
    ["targets"] = TargetStudy.RunAsync,
    ["paced-days"] = _ => PacingStudy.RunDaysAsync(),
    ["paced-speed"] = _ => PacingStudy.RunSpeedAsync(),
    ["estimates"] = ProofStudy.RunEstimatesAsync,
    ["holdouts"] = _ => ProofStudy.RunHoldoutsAsync(),
    ["decisions"] = DecisionStudy.RunAsync,
    ["exports"] = _ => ExportStudy.RunAsync(),
    ["learning"] = _ => LearningStudy.RunAsync(),
    ["tune-baselines"] = BaselineTuning.RunAsync,
    ["kernels"] = KernelStudy.RunAsync,
    ["logcondens"] = _ => LogcondensStudy.RunAsync(),
    ["bids"] = ClusterStudy.RunBidsAsync,
    ["wrk"] = _ => WrkStudy.RunAsync(),
    ["bid-costs"] = _ => BidCostStudy.RunAsync(),
    ["placement"] = _ => PlacementStudy.RunAsync(),
    ["ports"] = _ => PortStudy.RunAsync(),
    ["tail"] = ClusterStudy.RunTailAsync,
    ["outcomes"] = ClusterStudy.RunOutcomesAsync,
    ["runtime"] = ClusterStudy.CompareRuntimesAsync,
    ["silos"] = _ => ClusterStudy.AddSilosAsync(),
    ["stores"] = _ => StoreStudy.RunAsync(),
    ["postgres-size"] = _ => PostgresSizeStudy.RunAsync(),
    ["scaling"] = ScalingStudy.RunAsync,
    ["campaigns"] = _ => MemoryStudy.CampaignsAsync(),
    ["lists"] = _ => ListStudy.RunAsync(),
    ["wins-only"] = _ => WinsOnlyStudy.RunAsync(),
    ["long-waits"] = _ => LongWaitStudy.RunAsync(),
    ["markets"] = _ => MarketStudy.RunAsync(),
    ["soak"] = _ => MemoryStudy.SoakAsync(),
};

string[] logs = [.. args.Skip(1).Select(Path.GetFullPath)];
if (args is ["all", ..])
    return await AllStudies.RunAsync(studies.Keys, logs);
if (args.Length == 0 || !studies.TryGetValue(args[0], out var study))
{
    var names = string.Join(", ", studies.Keys);
    await Console.Error.WriteLineAsync($"Usage: STUDY [LOG ...], where STUDY is 'all' or one of: {names}");
    return 2;
}

using (Child.Scratch)
    await study(logs);
return 0;
