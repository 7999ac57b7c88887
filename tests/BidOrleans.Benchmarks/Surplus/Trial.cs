using BidOrleans.Evaluation.Logs;
using BidOrleans.Evaluation.Markets;
using BidOrleans.Evaluation.Rivals;
using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Benchmarks.Surplus;

/// <summary>What <c>replay --direct</c> or <c>simulate --direct</c> runs, in this process.</summary>
internal sealed record Trial(string Name, List<AuctionRow> Rows, IReadOnlyList<string> Columns, PolicySettings Settings) : IAuctionSource
{
    public static Trial OfLog(string path)
    {
        using var file = LogFile.Open(path);
        var log = AuctionLog.Open(file, new());
        List<AuctionRow> rows = [.. log.Read()];
        return new(Path.GetFileNameWithoutExtension(path), rows, log.Columns, new() { Horizon = rows.Count, MaxBid = rows.Max(row => row.Value) });
    }

    public static Trial OfMarket(string name, int auctions, long seed)
    {
        var market = Market.Create(name, seed, auctions);
        return new(name, [.. new MarketSource(name, market, auctions).Read()], market.Columns, market.Known with { Horizon = auctions, Seed = seed });
    }

    /// <summary>Seeds 1 and up, side by side.</summary>
    public static Result[] OnSeeds(int seeds, Func<int, Result> run) => [.. Enumerable.Range(1, seeds).AsParallel().AsOrdered().Select(run)];

    public IEnumerable<AuctionRow> Read() => Rows;

    public Trial Seeded(long seed) => this with { Settings = Settings with { Seed = seed } };

    public Result Play(string policy, Feedback feedback = Feedback.Full, long scoreAfter = 0) =>
        Play(Rival.Create(policy, Settings.Seed) ?? (IShader)new DirectShader(Settings with { Policy = policy }), feedback, scoreAfter);

    public Result Play(IShader shader, Feedback feedback, long scoreAfter = 0)
    {
        var survey = new Survey(scoreAfter);
        Rows.ForEach(survey.Add);
        var replay = new Replay(this, survey, feedback);
        var card = replay.RunAsync(Name, shader).GetAwaiter().GetResult();
        return new Comparison(this, survey, feedback, Settings.Seed, [card], replay.Measure()).ResultOf(card);
    }
}
