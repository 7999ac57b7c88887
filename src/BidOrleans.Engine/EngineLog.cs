namespace BidOrleans.Engine;

internal static partial class EngineLog
{
    [LoggerMessage(1, LogLevel.Debug, "Campaign {Campaign} was fitted through outcome {Outcomes}: {Reason}")]
    public static partial void Fitted(this ILogger logger, string campaign, long outcomes, string reason);

    [LoggerMessage(2, LogLevel.Error, "A fit of campaign {Campaign} failed, and its model stays as it was.")]
    public static partial void FitFailed(this ILogger logger, Exception failure, string campaign);

    [LoggerMessage(
        3,
        LogLevel.Warning,
        "{Task} for campaign {Campaign} did not finish, and will be tried again: {Cause}"
    )]
    public static partial void Postponed(this ILogger logger, string task, string campaign, string cause);

    [LoggerMessage(4, LogLevel.Warning, "Campaign {Campaign}: {Warning}")]
    public static partial void Warned(this ILogger logger, string campaign, string warning);

    [LoggerMessage(5, LogLevel.Warning, "Campaign {Campaign}: the warning {Code} has started. {Warning}")]
    public static partial void WarningStarted(this ILogger logger, string campaign, string code, string warning);

    [LoggerMessage(6, LogLevel.Information, "Campaign {Campaign}: the warning {Code} has ended.")]
    public static partial void WarningEnded(this ILogger logger, string campaign, string code);

    [LoggerMessage(7, LogLevel.Information, "Campaign {Campaign}: {Action} by {Key}: {Summary}")]
    public static partial void Changed(this ILogger logger, string campaign, string action, string key, string summary);

    [LoggerMessage(LogLevel.Information, "Campaign {Campaign} has been migrated to the format of this release.")]
    public static partial void Migrated(this ILogger logger, string campaign);
}
