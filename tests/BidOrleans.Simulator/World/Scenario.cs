using System.Text.Json;
using System.Text.Json.Serialization;
using MathNet.Numerics.Distributions;

namespace BidOrleans.Simulator.World;

internal enum Told
{
    EveryPrice,
    PricesOfLosses,
    WinsAndLosses,
    WinsOnly,
}

/// <summary><paramref name="Worth"/> is what an impression is worth to it, as a share of the stream's value.</summary>
internal sealed record CampaignPlan(string Id, CampaignSettings Settings, double Worth);

/// <summary>One exchange's auctions, and the campaigns that all bid in each.</summary>
/// <param name="Pages">
/// How it speaks OpenRTB. With none, the bidder asks on the plain routes, and reports outcomes itself.
/// </param>
/// <param name="Told">What it tells of outcomes.</param>
/// <param name="PerSecond">Auctions, on average.</param>
/// <param name="SlowestNotice">In seconds.</param>
/// <param name="Campaigns">One, unless it speaks OpenRTB.</param>
internal sealed record StreamPlan(
    ExchangePages? Pages,
    Told Told,
    double PerSecond,
    double SlowestNotice,
    CampaignPlan[] Campaigns
)
{
    /// <summary>How many auctions the bidder asks about in one call.</summary>
    public int Batch { get; init; } = 1;

    public bool IsCpm { get; init; }

    /// <summary>On the plain routes, the exchange that the bidder names.</summary>
    public string? Exchange { get; init; }

    /// <summary>On the plain routes, the share of its bids that the bidder does not place, and reports so.</summary>
    public double VetoShare { get; init; }

    /// <summary>Otherwise an exchange that speaks OpenRTB sells video and deals too.</summary>
    public bool SellsBannersAtFirstPrice { get; init; }

    /// <summary>If set, each notice takes its own log-normal time with this median, in seconds.</summary>
    public double? MedianNotice { get; init; }

    /// <summary>
    /// If set, the exchange tells of a win within so many seconds, and only its bills are slow. Its profile says so.
    /// </summary>
    public double? SlowestWin { get; init; }

    /// <summary>What is wrong with this stream alone, from <see cref="Scenario.BreaksAt"/> on.</summary>
    public Spoil? Fault { get; init; }

    /// <summary>It calls each notice URL once, whatever the answer.</summary>
    public bool NeverRetries { get; init; }

    /// <summary>How its notices come from the start.</summary>
    public NoticeHabits Habits { get; init; } = new();

    /// <summary>How they come from <see cref="Scenario.BreaksAt"/> on, if that differs.</summary>
    public NoticeHabits? LaterHabits { get; init; }

    public double SpendPerPrice => IsCpm ? 0.001 : 1;

    /// <summary>The members of a market must send the same features, and OpenRTB has its own.</summary>
    public string Market => Pages is null ? "plain" : "openrtb";

    public double PriceStep => Pages?.Step ?? 0;

    /// <summary>The seconds that a notice takes, by a lot from 0 to 1.</summary>
    public double DelayAt(double lot)
    {
        const double Spread = 1.2;
        return MedianNotice is { } median
            ? Math.Min(SlowestNotice, LogNormal.InvCDF(Math.Log(median), Spread, lot))
            : lot * lot * SlowestNotice;
    }
}

/// <summary>
/// What share of an exchange's notices are sent at all, and how many times as long as usual they take.
/// </summary>
internal sealed record NoticeHabits
{
    public double ShareOfWins { get; init; } = 1;

    /// <summary>Of an exchange that is <see cref="Told.WinsOnly"/>.</summary>
    public double ShareOfLosses { get; init; }

    public double ShareOfBills { get; init; } = 1;

    public double Slowness { get; init; } = 1;

    public double SlownessOfBills { get; init; } = 1;
}

/// <summary>Something that happens <paramref name="At"/> so many seconds into a run. It is over when its task ends.
/// </summary>
internal sealed record Happening(double At, string Name, Func<Simulation, Task> Play);

/// <summary>All that one seed decides before a run begins.</summary>
internal sealed record Scenario(int Seed, DateTimeOffset Start, double Seconds, Prices Prices, StreamPlan[] Streams)
{
    private static readonly JsonSerializerOptions Brief = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    };

    public int Silos { get; init; } = 3;

    public SiloSettings SiloSettings { get; init; } = new();

    public double EvictionSeconds { get; init; } = 8;

    /// <summary>How far traffic rises and falls about its mean, as a share of it.</summary>
    public double TrafficSwing { get; init; }

    /// <summary>Fields of every exchange's profile that have been set wrongly.</summary>
    public Dictionary<string, string> ProfileMistakes { get; init; } = [];

    /// <summary>Then someone books the exchanges' bills, as the manual says, when wins are missing for long.</summary>
    public bool HasAttentiveOperator { get; init; }

    /// <summary>What people mean to do. The undisturbed twin does it too.</summary>
    public Happening[] Changes { get; init; } = [];

    /// <summary>What goes wrong.</summary>
    public Happening[] Troubles { get; init; } = [];

    /// <summary>The second at which the streams' own faults begin.</summary>
    public double BreaksAt { get; init; } = double.PositiveInfinity;

    /// <summary>From this second on, the run is compared with its twin.</summary>
    public double LastStretch => 0.75 * Seconds;

    /// <summary>The second at which a day ends in the time zone of the budgets.</summary>
    public double Midnight { get; init; }

    public IEnumerable<CampaignPlan> Campaigns =>
        Streams.SelectMany(stream => stream.Campaigns).DistinctBy(plan => plan.Id);

    public Scenario Twin => this with { Troubles = [], BreaksAt = double.PositiveInfinity };

    /// <summary>Traffic follows the prices' cycle, and a weekend has a third less.</summary>
    public double TrafficAt(double time)
    {
        var isWeekend = Start.AddSeconds(time).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
        return (isWeekend ? 0.8 : 1.2) * (1 + (TrafficSwing * Math.Sin(2 * Math.PI * time / Prices.Cycle)));
    }

    public IEnumerable<string> Describe()
    {
        yield return $"{Silos} silos for {Seconds:0} s from {Start:u}. The best bids win {Prices.AtBest().WinRate:0.0%}.";
        foreach (var stream in Streams)
        {
            yield return $"{(stream.Pages is null ? "Plain" : $"OpenRTB {stream.Pages.Name}".Trim())}, {stream.Told}: {stream.PerSecond:0.0} auctions a second, notices up to {stream.SlowestNotice:0.0} s late.";
            if (stream.VetoShare > 0)
                yield return $"  The bidder does not place {stream.VetoShare:0%} of its bids.";
            if (stream.NeverRetries)
                yield return "  It never calls a notice URL again.";
            if (stream.SlowestWin is { } seconds)
                yield return $"  It tells of wins within {seconds} s.";
            foreach (var campaign in stream.Campaigns)
                yield return $"  {campaign.Id}: {Chosen(campaign.Settings)}";
        }
    }

    /// <summary>The settings that are not at their defaults.</summary>
    private static string Chosen(CampaignSettings settings)
    {
        var defaults = JsonSerializer
            .SerializeToElement(new CampaignSettings(), Brief)
            .EnumerateObject()
            .Select(setting => setting.ToString());
        var all = JsonSerializer
            .SerializeToElement(settings, Brief)
            .EnumerateObject()
            .Select(setting => setting.ToString());
        return string.Join(", ", all.Except(defaults)).Replace("\"", "", StringComparison.Ordinal);
    }
}
