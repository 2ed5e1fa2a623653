import { CircleAlert, Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { dismiss, useNotices } from './notify.ts';
import { ReloadButton } from './ReloadButton.tsx';

export function Notices(): ReactNode {
  return (
    <div className="notices" aria-live="polite">
      {useNotices((state) => state.notices).map((notice) => (
        <div key={notice.message} className={`notice ${notice.kind}`} role="alert">
          {notice.kind === 'problem' ? <CircleAlert /> : <Info />}
          <p>{notice.message}</p>
          {notice.reload && <ReloadButton />}
          {notice.action && (
            <button
              className="button"
              onClick={() => {
                dismiss(notice);
                notice.action?.run();
              }}
            >
              {notice.action.label}
            </button>
          )}
          <button className="icon-button" aria-label="Dismiss" onClick={() => dismiss(notice)}>
            <X />
          </button>
        </div>
      ))}
    </div>
  );
}
