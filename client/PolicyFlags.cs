using BidOrleans.Learning.Noise;

namespace BidOrleans.Cli;

/// <summary>The seed, the range of bids, and the settings of the paper's policies.</summary>
internal sealed class PolicyFlags
{
    private readonly Option<long?> seed = Flags.Number<long>("--seed", "Fixes every random choice. Default 0.");
    private readonly Option<long?> horizon = Flags.Number<long>(
        "--horizon",
        "The paper's policies: the number of auctions to plan episodes for."
    );
    private readonly Option<double?> maxBid = Flags.Number<double>(
        "--max-bid",
        "The greatest bid. For the paper's policies it is also the price that they call 1."
    );
    private readonly Option<double?> weightBound = Flags.Number<double>(
        "--weight-bound",
        "The paper's policies: the bound on the weights' L1 norm. Default 4."
    );
    private readonly Option<string?> noise = Flags.Choice(
        "--noise",
        "The paper's policies: the noise's family.",
        NoiseFamily.Names
    );
    private readonly Option<double?> sigma = Flags.Number<double>(
        "--sigma",
        "known-noise: the noise's standard deviation, as a price."
    );
    private readonly Option<double?> minBid = Flags.Number<double>(
        "--min-bid",
        "The least bid, where the value allows it. Default 0."
    );
    private readonly Option<string?> warmup = Flags.Choice(
        "--warmup",
        "The paper's policies: 'paper' starts by bidding --max-bid, whatever the value.",
        ["safe", "paper"]
    );

    public Option[] All => [seed, maxBid, minBid, .. PaperOnly];

    public Option[] PaperOnly => [horizon, weightBound, noise, sigma, warmup];

    public long Seed(ParseResult given) => given.GetValue(seed) ?? 0;

    public PolicySettings Over(PolicySettings defaults, ParseResult given) =>
        defaults with
        {
            Seed = Seed(given),
            Horizon = given.GetValue(horizon) ?? defaults.Horizon,
            MaxBid = given.GetValue(maxBid) ?? defaults.MaxBid,
            WeightBound = given.GetValue(weightBound) ?? defaults.WeightBound,
            Noise = given.GetValue(noise) ?? defaults.Noise,
            Sigma = given.GetValue(sigma) ?? defaults.Sigma,
            MinBid = given.GetValue(minBid) ?? defaults.MinBid,
            Warmup = given.GetValue(warmup) ?? defaults.Warmup,
        };
}
