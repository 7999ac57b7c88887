namespace BidOrleans.Engine;

/// <summary>
/// All that a host gives one silo's engine. The engine touches nothing else, so a run can be repeated.
/// </summary>
/// <param name="Settings">The operator's bounds and paces.</param>
/// <param name="Time">The clock and its timers.</param>
/// <param name="Random">For ids. It must be safe on every thread that the host calls from.</param>
/// <param name="Store">Logs and files.</param>
/// <param name="States">The state of campaigns and markets.</param>
/// <param name="Peers">The way to call campaigns, markets and other silos.</param>
/// <param name="Workers">Where work runs that no caller waits for.</param>
/// <param name="Metrics">The silo's instruments.</param>
/// <param name="Logger">The silo's log.</param>
internal sealed record Surroundings(
    SiloSettings Settings,
    TimeProvider Time,
    Random Random,
    IStore Store,
    IStateStore States,
    IPeers Peers,
    IWorkers Workers,
    SiloMetrics Metrics,
    ILogger Logger
)
{
    public SteadyClock Clock { get; } = new(Time, Settings);

    public WinQuota WinQuota { get; } = new(Settings);

    /// <summary>Null until the silo has been opened.</summary>
    public TicketKeys? Keys { get; set; }
}
