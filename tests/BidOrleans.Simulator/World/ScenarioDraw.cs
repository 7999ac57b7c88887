namespace BidOrleans.Simulator.World;

/// <summary>Draws a world and its campaigns from a seed.</summary>
internal sealed class ScenarioDraw
{
    private readonly int seed;
    private readonly Random random;

    /// <summary>
    /// For how money is reserved and aimed, so that those choices leave the rest of a seed's world as it is.
    /// </summary>
    private readonly Random ofMoney;

    /// <summary>Likewise for the habits of bidders and exchanges.</summary>
    private readonly Random ofHabits;
    private readonly double seconds;
    private readonly string timeZone;
    private readonly DateTimeOffset start;
    private readonly Prices prices;
    private readonly (double WinRate, double Spend, double Value) best;
    private int campaigns;

    private ScenarioDraw(int seed)
    {
        this.seed = seed;

        // Near seeds give near first draws, so the seed is mixed first.
        random = new((int)(new SeededRandom((ulong)seed).NextBits() >> 33));
        ofMoney = new((int)(new SeededRandom(~(ulong)seed).NextBits() >> 33));
        ofHabits = new((int)(SeededRandom.For(seed, 1).NextBits() >> 33));
        double[] placements = [.. Enumerable.Range(0, 6).Select(_ => random.Between(-0.4, 0.4))];
        var level = random.Happens(0.12) ? random.OnLogScale(1.5, 4.4) : random.OnLogScale(0.45, 1.5);
        var steady = new Prices(Unit: random.OneOf(2, 5, 400), level, placements, Swing: 0, Cycle: 1);
        best = steady.AtBest();

        // Each bid holds its whole price for some seconds, so where few win, a budget takes long to spend.
        var usualSeconds = random.Happens(0.01) ? random.Between(3600, 7200) : random.Between(450, 600);
        seconds = Math.Round(Math.Max(usualSeconds, 50 / best.WinRate));
        prices = steady with { Swing = random.OneOf(0, 0.1), Cycle = seconds / random.Next(1, 4) };
        timeZone = random.OneOf("UTC", "America/New_York", "Asia/Kolkata");
        start = DrawStart();
    }

    public static Scenario Of(int seed) => new ScenarioDraw(seed).Draw();

    private Scenario Draw()
    {
        var streams = best.WinRate < 0.05 ? 1 : random.OneOf(1, 1, 1, 2);
        var scenario = new Scenario(seed, start, seconds, prices, DrawStreams(streams))
        {
            Midnight = Math.Round(seconds / 2),
            Silos = random.OneOf(1, 2, 2, 3, 3),
            HasAttentiveOperator = true,
            SiloSettings = DrawSiloSettings(),
            EvictionSeconds = random.Between(6, 18),
            TrafficSwing = random.OneOf(0, 0.15),
        };
        scenario = scenario with
        {
            Changes = Changes.Draw(scenario, random),
            Troubles = Troubles.Draw(scenario, random),
        };

        // After a restore, it takes the exchange to send the later notices again.
        var mayGiveUp =
            ofHabits.Happens(0.3)
            && !scenario.Troubles.Any(trouble => trouble.Name.EndsWith("restored", StringComparison.Ordinal));
        return scenario with
        {
            Streams = Array.ConvertAll(scenario.Streams, stream =>
                stream with
                {
                    NeverRetries = mayGiveUp && stream.Pages is { SendsFeedback: false },
                }
            ),
        };
    }

    /// <summary>A local midnight falls within the run, on any day of a week in which some clocks change.</summary>
    private DateTimeOffset DrawStart()
    {
        var midnight = new DateTime(2031, 3, 6).AddDays(random.Next(7));
        var offset = TimeZoneInfo.FindSystemTimeZoneById(timeZone).GetUtcOffset(midnight);
        return new DateTimeOffset(midnight, offset).ToUniversalTime().AddSeconds(-Math.Round(seconds / 2));
    }

    /// <summary>
    /// Half of the runs have bounds so small that checkpoints, trimming and files of wins are all in use.
    /// </summary>
    private SiloSettings DrawSiloSettings() =>
        random.Happens(0.5)
            ? new()
            : new() { LedgerCheckpointKilobytes = random.OneOf(16, 128), MaxWinsInMemory = random.OneOf(100, 1000) };

    /// <summary>Two streams of one exchange share its profile, and so neither may be the quicker.</summary>
    private StreamPlan[] DrawStreams(int count)
    {
        StreamPlan[] streams = [.. Enumerable.Range(0, count).Select(_ => DrawStream())];
        return streams is [var first, var second] && first.Pages == second.Pages
            ? Array.ConvertAll(streams, stream => stream with { SlowestWin = null })
            : streams;
    }

    /// <summary>A stream has enough auctions for some hundreds of wins, within what a run has time for.</summary>
    private StreamPlan DrawStream()
    {
        var pages =
            best.WinRate < 0.12 || random.Happens(0.45)
                ? null
                : random.OneOf([
                    ExchangePages.Specification,
                    ExchangePages.Specification,
                    ExchangePages.Stepped,
                    .. ExchangePages.Real,
                ]);
        if (pages?.HoldsCreatives == true && ofHabits.Happens(0.5))
            pages = ExchangePages.XandrWithLosses;
        var told = pages switch
        {
            null => random.OneOf(Enum.GetValues<Told>()),
            { SendsLosses: false, SendsFeedback: false } => Told.WinsOnly,
            _ => random.OneOf(Told.EveryPrice, Told.WinsAndLosses),
        };
        var auctions = Math.Clamp(250 / best.WinRate, 1000, pages is null ? 25_000 : 1500);

        // Money is held while a notice may come, so where few bids win, only prompt notices let a budget be spent.
        var slowest = Math.Min(random.OnLogScale(1, 30), seconds * best.WinRate / 30);
        var stream = new StreamPlan(pages, told, auctions / seconds, slowest, Campaigns: [])
        {
            IsCpm = pages is not null || random.Happens(0.3),
            Batch = pages is null ? Math.Max((int)(auctions / 500), random.OneOf(1, 4)) : 1,
        };
        if (pages is null)
        {
            var vetoed = best.WinRate < 0.12 ? 0 : ofHabits.OneOf(0, 0, 0, 0.5);
            stream = stream with
            {
                Exchange = ofHabits.OneOf(null, "alpha"),
                VetoShare = vetoed,
                PerSecond = stream.PerSecond / (1 - vetoed),
            };
        }

        if (pages is { TellsWinsAtAuction: true } && ofMoney.Happens(0.4))
            stream = stream with { SlowestWin = Math.Round(slowest / 5, 1) };
        double[] worths = pages is not null && random.Happens(0.3) ? [1, 0.8] : [1];
        return stream with { Campaigns = Array.ConvertAll(worths, worth => DrawCampaign(stream, worth)) };
    }

    /// <summary>Half of the campaigns set nothing but a budget and its unit.</summary>
    private CampaignPlan DrawCampaign(StreamPlan stream, double worth)
    {
        if (ofHabits.Happens(0.5))
        {
            var bare = new CampaignSettings
            {
                Cpm = stream is { Pages: null, IsCpm: true },
                Budget = worth == 1 ? DrawBudget(stream) : null,
            };
            return new($"c{++campaigns}", bare, worth);
        }

        var isSilenceALoss = stream.Told == Told.WinsOnly || stream.Pages?.BillsOnRender == true || random.Happens(0.5);
        var budget = worth == 1 && random.Happens(0.65) ? DrawBudget(stream) : null;
        var maxBid = Math.Round(random.Between(1, 1.8) * prices.LeastCapFor(budget), 3);
        var settings = new CampaignSettings
        {
            Cpm = stream is { Pages: null, IsCpm: true },
            Seed = random.Next(100),
            LossAfterSeconds = isSilenceALoss ? Math.Ceiling(stream.SlowestNotice + 0.6) : null,
            FallbackFactor = random.Happens(0.5) ? 0.8 : null,
            MinBid = random.Happens(0.15) ? 0.2 * prices.Unit : 0,
            MaxBid = random.Happens(0.3) ? maxBid : null,
            Market = random.Happens(0.35) ? stream.Market : null,
            Holdout = random.OneOf<Holdout?>(
                null,
                null,
                null,
                null,
                new() { Share = 0.1 },
                new() { Share = random.OneOf(0.1, 1), Factor = 0.5 }
            ),
            Budget = budget is null
                ? null
                : budget with
                {
                    Reserve = ofMoney.OneOf(Budget.Price, Budget.Price, Budget.Expected),
                },
            TargetReturn =
                worth == 1 && ofMoney.Happens(0.2)
                    ? Math.Round(ofMoney.Between(0.9, 1.1) * best.Value / best.Spend, 2)
                    : null,
        };
        return new($"c{++campaigns}", settings, worth);
    }

    private Budget DrawBudget(StreamPlan stream)
    {
        var unbound = best.Spend * stream.PerSecond * (1 - stream.VetoShare) * seconds * stream.SpendPerPrice;
        var amount = (double)(decimal)(float)(random.Between(0.3, 0.55) * unbound);
        var flight = new Budget
        {
            End = start.AddSeconds(seconds),
            Objective = random.OneOf(Budget.Objectives),
            TimeZone = timeZone,
        };
        return random.Next(5) switch
        {
            0 => new() { Total = amount },
            1 => flight with { Daily = amount / 2 },
            2 => flight with { Total = amount, Daily = 0.75 * amount },
            3 => flight with { Total = amount, Start = start.AddSeconds(20) },
            _ => flight with { Total = amount },
        };
    }
}
